for (const root of document.querySelectorAll(".ifdlab-explore:not([data-ready])")) {
  root.dataset.ready = "";
  const frames = JSON.parse(root.querySelector("script[type='application/json']").text);
  const inputs = [...root.querySelectorAll(":scope > label input")];
  const holder = root.querySelector(".ifdlab-frame");
  const show = () => {
    for (const input of inputs) {
      const readout = JSON.parse(input.dataset.readouts)[input.value];
      input.nextElementSibling.textContent = readout;
      input.setAttribute("aria-valuetext", readout);
    }
    const frame = frames[inputs.map((input) => input.value).join()];
    const before = holder.querySelector("input");
    if (!before) return (holder.firstChild.src = "data:image/png;base64," + frame);
    // Another run opens as far through as this one was, so that the two can be compared.
    holder.innerHTML = frame;
    const after = holder.querySelector("input");
    after.value = Math.round((after.max * before.value) / (+before.max || 1));
    ifdlabStartPlayers();
  };
  for (const input of inputs) input.addEventListener("input", show);
  show();
}
