document.addEventListener("DOMContentLoaded", () => {
  // The theme's download link would show the notebook's JSON instead of saving it.
  const source = document.getElementById("ifdlab-source")?.dataset;
  for (const link of source ? document.querySelectorAll(".btn-download-source-button") : []) {
    const bytes = Uint8Array.from(atob(source.content), (letter) => letter.charCodeAt(0));
    link.href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
    link.download = source.name;
    link.removeAttribute("target");
  }

  // Whatever may scroll sideways must be reachable by keyboard.
  const boxes = "article :is(pre, div.math, .output.text_html, .pst-scrollable-table-container)";
  const reach = new ResizeObserver((changes) => {
    for (const { target } of changes) {
      if (target.scrollWidth > target.clientWidth) target.tabIndex = 0;
    }
  });
  document.querySelectorAll(boxes).forEach((box) => reach.observe(box));
});
