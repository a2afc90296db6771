// Shows the frame that an explorer's slider points at.
document.addEventListener("input", ({ target }) => {
  const root = target.closest(".hplit-frames");
  root?.querySelectorAll(".frame").forEach((frame, i) => {
    frame.hidden = i !== target.valueAsNumber;
    if (!frame.hidden) root.querySelector("output").value = frame.dataset.value;
  });
});
