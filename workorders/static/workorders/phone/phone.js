// On every page: says what is unsent, keeps sending it, takes the full forms through the outbox, and clears up at logout.
const Phone = (() => {
  const bar = document.getElementById("phone"), page = bar.dataset;
  const keptAt = Number(document.documentElement.dataset.keptAt ?? 0);
  const ANSWER_MS = 8000, RETRY_MS = 15e3, RESTOCK_MS = 300e3, LEAVING = "rocof-leaving";

  const say = (text, names) => text.replace(/\{(\w+)\}/g, (_, name) => names[name]);
  // The pages' English puts the day first.
  const locale = document.documentElement.lang.replace(/^en$/, "en-GB");
  const moment = (time) => new Date(time).toLocaleString(locale, { dateStyle: "medium", timeStyle: "short", hourCycle: "h23" });
  const cause = (entry) => entry.answer.cause ?? page[`say${entry.status}`] ?? say(page.sayFailed, entry);
  const entries = () => Outbox.all().catch(() => []);
  const mine = async () => (await entries()).filter((entry) => entry.user === page.user);
  const flush = () => Outbox.flush(keptAt ? undefined : page.user);
  const atMost = (ms, work) => Promise.race([work, new Promise((resolve) => setTimeout(resolve, ms))]);

  async function drawBar() {
    const all = await entries(), own = all.filter((entry) => entry.user === page.user), lines = [];
    const line = (colour, text, href) => lines.push(Object.assign(document.createElement(href ? "a" : "div"), {
      className: `d-block alert alert-${colour} mt-2 mb-0 py-2`, textContent: text, ...(href && { href }),
    }));
    const count = (colour, text, found, href) => found.length && line(colour, say(text, { count: found.length, name: found[0].userName }), href ?? found[0].home);
    const waiting = own.filter((entry) => entry.state === "waiting");
    if (keptAt) line("secondary", say(page.sayKept, { time: moment(keptAt) }));
    count("danger", page.sayRefused, own.filter((entry) => entry.state === "refused"));
    count("warning", page.sayLogIn, waiting.filter((entry) => entry.needsLogin), `${page.login}?next=${encodeURIComponent(location.pathname)}`);
    count("warning", page.sayWaiting, waiting.filter((entry) => !entry.needsLogin && !(entry.quietUntil > Date.now())));
    count("warning", page.sayWarned, own.filter(Outbox.isWarned));
    const others = all.filter((entry) => entry.user !== page.user && entry.state !== "sent");
    for (const user of new Set(others.map((entry) => entry.user))) count("secondary", page.sayOthers, others.filter((entry) => entry.user === user), "");
    if (lines.map((each) => each.textContent).join("") !== bar.textContent) bar.replaceChildren(...lines);
  }

  // Stored first and sent after, so that closing the page at any moment loses nothing.
  async function keep(entry) {
    const { user, userName, organisation, home, sender } = page;
    const key = await Outbox.add({ ...entry, user, userName, organisation, home, sender, quietUntil: Date.now() + ANSWER_MS });
    const sending = flush().then(async (reached) => {
      if ((await Outbox.get(key))?.state !== "waiting") return;
      await Outbox.update(key, { quietUntil: 0, announceUntil: 0 });
      if (reached) return;
      navigator.storage?.persist?.();
      navigator.serviceWorker?.ready.then((worker) => worker.sync?.register("outbox")).catch(() => {});
    });
    setTimeout(drawBar, ANSWER_MS + 50);
    return { key, answered: atMost(ANSWER_MS, sending).then(() => Outbox.get(key)) };
  }

  function typed(form, submitter) {
    const fields = Object.fromEntries([...new FormData(form)].filter(([name, value]) => typeof value === "string" && name !== "csrfmiddlewaretoken"));
    return submitter?.name ? { ...fields, [submitter.name]: submitter.value } : fields;
  }

  const token = () => document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1];
  function submitPlainly(form, submitter) {
    // A kept page carries the token of an earlier login.
    if (token()) form.elements.csrfmiddlewaretoken.value = token();
    if (submitter?.name) form.append(Object.assign(document.createElement("input"), { type: "hidden", name: submitter.name, value: submitter.value }));
    form.submit();
  }

  async function sendFullForm(form, submitter) {
    const { entry: url, title } = form.querySelector("[data-entry]").dataset, fields = typed(form, submitter);
    const detail = [fields.component, fields.mode, fields.description, fields.value, fields.unit].filter(Boolean).join(" · ");
    const photos = [...(form.elements.photos?.files ?? [])];
    const kept = await keep({ url, fields, photos, title: `${title} · ${fields.asset}`, detail, announceUntil: Date.now() + ANSWER_MS }).catch(() => null);
    const entry = await kept?.answered;
    if (entry?.state === "sent") {
      await Outbox.update(entry.key, { acknowledged: true });
      return location.assign(entry.answer.url);
    }
    if (entry?.state === "waiting") return navigator.serviceWorker?.controller ? location.assign(page.home) : bar.scrollIntoView();
    // The form is still on the screen, and its own page shows a refusal best.
    if (entry) await Outbox.remove(entry.key);
    submitPlainly(form, submitter);
  }

  async function logOut(form) {
    await atMost(3000, flush());
    const unsent = (await entries()).filter((entry) => entry.state !== "sent");
    if (unsent.length && !confirm(say(page.sayUnsent, { count: unsent.length }))) return;
    localStorage.setItem(LEAVING, "yes");
    await Promise.allSettled([Outbox.clear(), Shelf.clear()]);
    const reached = await fetch(page.ping, { cache: "no-store", signal: AbortSignal.timeout(5000) }).then((response) => response.ok, () => false);
    if (reached) submitPlainly(form);
    else location.assign(page.noSignal);
  }

  // Only the server can end a login, so one that was left with no signal is ended at the next chance.
  async function finishLeaving() {
    document.querySelector("[data-leaving]")?.removeAttribute("hidden");
    await Shelf.clear();
    if (location.pathname === page.login) return localStorage.removeItem(LEAVING);
    const response = await fetch(page.logout, { method: "POST", headers: { "X-CSRFToken": token() }, redirect: "manual" }).catch(() => null);
    if (response?.type !== "opaqueredirect") return;
    localStorage.removeItem(LEAVING);
    location.replace(page.login);
  }

  async function stock() {
    if (!navigator.serviceWorker || !page.home) return;
    // A planner's desk needs no copy of the fleet.
    const isWanted = page.role === "technician" || matchMedia("(pointer: coarse)").matches || location.pathname.startsWith(page.home);
    if (!isWanted && !navigator.serviceWorker.controller) return;
    await navigator.serviceWorker.register(page.worker);
    const { active } = await navigator.serviceWorker.ready;
    if (!localStorage.getItem(LEAVING)) active.postMessage({ user: page.user, home: page.home, language: document.documentElement.lang });
  }

  let stockedAt = 0;
  async function catchUp() {
    if (localStorage.getItem(LEAVING)) return finishLeaving();
    await flush();
    if (document.hidden || Date.now() - stockedAt < RESTOCK_MS) return;
    stockedAt = Date.now();
    await stock().catch(() => {});
  }

  const busy = new WeakSet();
  document.addEventListener("submit", (event) => {
    const form = event.target, handle = form.getAttribute("action") === page.logout ? logOut : form.querySelector("[data-entry]") && sendFullForm;
    if (!handle) return;
    event.preventDefault();
    if (busy.has(form)) return;
    busy.add(form);
    handle(form, event.submitter).finally(() => setTimeout(() => busy.delete(form), handle === logOut ? 0 : 2000));
  }, true);

  if (keptAt) document.querySelectorAll("main > .alert[role=status]").forEach((message) => message.remove());
  else if (page.user) Shelf.clear(page.user);
  Outbox.watch(drawBar);
  addEventListener("online", () => { stockedAt = 0; catchUp(); });
  document.addEventListener("visibilitychange", () => document.hidden || catchUp());
  setInterval(catchUp, RETRY_MS);
  drawBar();
  catchUp();
  return { page, keptAt, say, moment, cause, mine, keep, typed, flush };
})();
