// The list of what was entered on this phone, where a refused entry is mended or discarded.
(() => {
  const section = document.getElementById("outbox"), list = section.querySelector("ul"), template = document.getElementById("entry");
  const SENT_SHOWN = 5, scanned = location.pathname.match(/\/scan\/(\d+)\/$/)?.[1];

  const values = (form) => Object.fromEntries([...form.elements].filter(({ name }) => name).map((field) => [field.name, field.type === "checkbox" && !field.checked ? "" : field.value]));

  function item(entry) {
    const row = template.content.firstElementChild.cloneNode(true), part = (name) => row.querySelector(`[data-part=${name}]`);
    const duplicate = entry.answer?.duplicate;
    const holds = { [entry.state]: true, warned: Outbox.isWarned(entry), photos: entry.photos.length && !duplicate, duplicate, mendable: !duplicate };
    part("title").textContent = entry.title;
    part("detail").textContent = [entry.detail, ...entry.photos.map(({ name }) => name)].filter(Boolean).join(" · ");
    part("time").textContent = Phone.moment(entry.enteredAt);
    if (entry.state === "sent") {
      part("title").href = entry.answer.url;
      Object.assign(part("message"), { textContent: entry.answer.message, className: entry.answer.warning ? "text-warning-emphasis fw-semibold" : "" });
    } else if (entry.state === "refused") {
      Object.assign(part("message"), { textContent: Phone.cause(entry), className: "text-danger-emphasis fw-semibold" });
      // The server rendered and escaped these fields.
      part("form").innerHTML = entry.answer.form ?? "";
    }
    const form = row.querySelector("form"), offered = values(form), noPhotos = part("no-photos");
    row.querySelectorAll("[data-when]").forEach((element) => holds[element.dataset.when] || element.remove());

    // Only what was changed replaces the entry's own values, so its time keeps its seconds and its zone.
    async function sendAgain(more) {
      const changed = Object.fromEntries(Object.entries(values(form)).filter(([name, value]) => value !== offered[name]));
      const fields = { ...entry.fields, ...changed, ...more };
      if ("asset" in changed) delete fields.entry_asset;
      const texts = ["asset", "component", "position", "mode", "result", "value", "unit", "description", "note"].filter((name) => values(form)[name]);
      const detail = Object.keys(changed).length ? texts.map((name) => form.elements[name].selectedOptions?.[0].text ?? form.elements[name].value).join(" · ") : entry.detail;
      await Outbox.update(entry.key, { fields, detail, state: "waiting", photos: noPhotos.checked ? [] : entry.photos });
      Phone.flush();
    }
    form.addEventListener("submit", (event) => { event.preventDefault(); sendAgain(); });
    row.addEventListener("click", ({ target }) => {
      if (target.dataset.do === "confirm") sendAgain({ confirmed: "yes" });
      if (target.dataset.do === "acknowledge") Outbox.update(entry.key, { acknowledged: true });
      if (target.dataset.do === "discard" && confirm(template.dataset.sayDiscard)) Outbox.remove(entry.key);
    });
    return row;
  }

  async function draw() {
    const entries = (await Phone.mine()).filter((entry) => !scanned || entry.fields.entry_asset === scanned).reverse();
    const isSettled = (entry) => entry.state === "sent" && !Outbox.isWarned(entry);
    const settled = entries.filter(isSettled).slice(0, SENT_SHOWN), shown = entries.filter((entry) => !isSettled(entry) || settled.includes(entry));
    const stamp = (entry) => [entry.key, entry.state, entry.answeredAt, entry.acknowledged].join();
    // A row that has not changed stays where it is: somebody may be typing in it.
    for (const row of [...list.children]) if (!shown.some((entry) => stamp(entry) === row.dataset.stamp)) row.remove();
    for (const [index, entry] of shown.entries()) {
      if (list.children[index]?.dataset.stamp === stamp(entry)) continue;
      const row = item(entry);
      row.dataset.stamp = stamp(entry);
      list.insertBefore(row, list.children[index] ?? null);
      if (entry.state === "refused") htmx.trigger(row, "htmx:load", { elt: row });
    }
    section.hidden = !shown.length;
  }

  Outbox.watch(draw);
  draw();
})();
