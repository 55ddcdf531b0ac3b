// Shows only the parameters of the chosen distribution.
(() => {
  const family = document.querySelector("select[name=family]");
  const show = () => document.querySelectorAll("[data-families]").forEach((input) => {
    input.parentElement.hidden = !input.dataset.families.split(" ").includes(family.value);
  });
  family.addEventListener("change", show);
  show();
})();
