// Dragging a card is a short cut for its "Assign or move" link.
(() => {
  const form = document.getElementById("place");
  let card;
  const target = (event) => card && event.target.closest?.("[data-day]");
  const mark = (day) => {
    document.querySelector(".drop-here")?.classList.remove("drop-here");
    day?.classList.add("drop-here");
  };

  document.addEventListener("dragstart", (event) => {
    card = event.target.closest?.("[data-place]");
    if (card) event.dataTransfer.setData("text/plain", card.id);
  });
  document.addEventListener("dragend", () => { card = null; mark(null); });
  document.addEventListener("dragover", (event) => {
    mark(target(event));
    if (target(event)) event.preventDefault();
  });
  document.addEventListener("drop", (event) => {
    const day = target(event);
    if (!day) return;
    event.preventDefault();
    if (day.contains(card)) return;
    form.action = card.dataset.place;
    form.elements.day.value = day.dataset.day;
    form.elements.give_to.value = day.dataset.member;
    form.elements.take_from.value = card.dataset.from;
    form.submit();
  });
  // Back from a move, the keyboard carries on from the card that was moved.
  addEventListener("load", () => setTimeout(() => document.querySelector(":target .move")?.focus()));
})();
