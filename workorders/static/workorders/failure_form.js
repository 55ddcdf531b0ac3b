// Narrows the failure form to the chosen asset and component, without losing what is being typed.
(() => {
  const area = document.querySelector("[data-failure-choices]");
  const fields = area.closest("form").elements;
  let asked = 0, asset = fields.asset.value;

  async function narrow(newAsset) {
    const turn = ++asked;
    const url = new URL(area.dataset.failureChoices, location);
    url.search = new URLSearchParams({ asset, component: fields.component.value });
    fields.position.value = "";
    const response = await fetch(url).catch(() => null);
    if (!response?.ok || response.redirected) return;
    const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
    if (turn !== asked) return;
    const focused = document.activeElement.id, reading = fields.meter_value?.value;
    for (const part of area.querySelectorAll("[data-refreshed]")) {
      if (newAsset || ["position-choice", "mode-choice"].includes(part.id)) part.replaceWith(fresh.getElementById(part.id));
    }
    if (reading && !fields.meter_value.closest("[hidden]")) fields.meter_value.value = reading;
    if (focused) document.getElementById(focused)?.focus();
  }

  area.addEventListener("change", ({ target }) => {
    if (target.name === "component") narrow(false);
    if (target.name === "asset" && target.value !== asset) {
      asset = target.value;
      narrow(true);
    }
  });
  area.addEventListener("click", ({ target }) => {
    if (target.dataset.mode) fields.mode.value = target.dataset.mode;
  });
})();
