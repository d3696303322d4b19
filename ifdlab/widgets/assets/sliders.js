for (const root of document.querySelectorAll(".ifdlab-explore:not([data-ready])")) {
  root.dataset.ready = "";
  const frames = JSON.parse(root.querySelector("script[type='application/json']").text);
  const inputs = [...root.querySelectorAll("input")];
  const show = () => {
    for (const input of inputs) {
      const readout = JSON.parse(input.dataset.readouts)[input.value];
      input.nextElementSibling.textContent = readout;
      input.setAttribute("aria-valuetext", readout);
    }
    const frame = frames[inputs.map((input) => input.value).join()];
    root.querySelector("img").src = "data:image/png;base64," + frame;
  };
  root.addEventListener("input", show);
  // The book's theme turns the page on an arrow key.
  root.addEventListener("keydown", (event) => event.stopPropagation());
  show();
}
