// A checklist's answers go through the outbox, and each step shows what became of its own.
(() => {
  const words = document.currentScript.dataset;
  const drawn = new Set(), openedAt = Phone.keptAt || Date.now();
  const ofStep = (entries, step) => entries.filter((entry) => entry.step === step.id && entry.organisation === Phone.page.organisation);

  function note(step, badge, colour, text) {
    step.querySelector(".outcome")?.remove();
    if (!text) return;
    const line = Object.assign(document.createElement("div"), { className: "outcome", role: "status" });
    line.append(Object.assign(document.createElement("b"), { className: `badge text-bg-${colour}`, textContent: badge }), ` ${text}`);
    step.firstElementChild.append(line);
  }

  async function draw() {
    const entries = await Phone.mine();
    for (const entry of entries.filter((each) => each.state === "sent" && each.answeredAt > openedAt && !drawn.has(each.key))) {
      const step = entry.step && document.getElementById(entry.step);
      drawn.add(entry.key);
      if (step) htmx.swap(step, entry.answer.step, { swapStyle: "outerHTML" });
    }
    for (const step of document.querySelectorAll(".step")) {
      const entry = ofStep(entries, step).findLast(({ state }) => state !== "sent");
      if (entry?.state === "waiting") note(step, words.waiting, "warning", entry.detail);
      else note(step, words.refused, "danger", entry ? `${entry.detail}: ${Phone.cause(entry)}` : step.dataset.refusal);
    }
  }

  // The server checks this too, but with no signal its refusal would come after the work is done.
  function unsafeStep(entries) {
    return [...document.querySelectorAll(".step[data-safety]")].find((step) => {
      const entry = ofStep(entries, step).findLast(({ state }) => state === "waiting");
      if (!entry) return step.dataset.safety === "blocks";
      const { result, value } = entry.fields, { lower, upper } = step.dataset;
      const measured = readNumber(value ?? "", entry.fields.decimal_mark);
      return result === "fail" || (value && (measured < parseFloat(lower) || measured > parseFloat(upper)));
    });
  }

  async function record(step, form, submitter) {
    const fields = Phone.typed(form, submitter), entries = await Phone.mine();
    const name = (of) => of.querySelector("strong").textContent;
    const refuse = (text) => { step.dataset.refusal = text; note(step, words.refused, "danger", text); };
    const unsafe = !step.dataset.safety && (Phone.keptAt || !navigator.onLine || entries.some(({ state }) => state === "waiting")) && unsafeStep(entries);
    if (unsafe) return refuse(Phone.say(words.unsafe, { step: name(unsafe) }));
    const detail = [fields.result && submitter.textContent, fields.value && `${fields.value} ${step.dataset.unit}`.trim(), fields.note].filter(Boolean).join(" · ");
    if (!detail) return refuse(words.empty);
    delete step.dataset.refusal;
    const entry = { url: step.dataset.outbox, step: step.id, fields, title: `${words.order} · ${name(step)}`, detail };
    const kept = await Phone.keep(entry).catch(() => null);
    if (!kept) return refuse(Phone.page.sayNotKept);
    for (const { key, state } of ofStep(entries, step)) if (state === "refused") await Outbox.remove(key);
    kept.answered.then(async (answered) => {
      if (answered?.state === "sent") await Outbox.update(kept.key, { acknowledged: true });
      if (answered?.state !== "refused") return;
      // What was typed is still in the step, beside the cause.
      step.dataset.refusal = Phone.cause(answered);
      await Outbox.remove(kept.key);
    });
  }

  document.addEventListener("submit", (event) => {
    const step = event.target.closest(".step");
    if (!step) return;
    event.preventDefault();
    event.stopPropagation();
    record(step, event.target, event.submitter);
  }, true);
  Outbox.watch(draw);
  draw();
})();
