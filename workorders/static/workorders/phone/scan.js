// The page behind a label. It is drawn from the asset's card, which comes with the page or else from the phone's pack.
(async () => {
  const byId = (id) => document.getElementById(id), words = byId("scan").dataset, { home } = Phone.page;
  const scanned = location.pathname.match(/\/scan\/(\d+)\/$/)?.[1];
  const COMPONENTS_SHOWN = 6, FOUND_SHOWN = 15;
  const kept = async (name) => (await Shelf.find(`${home}${name}/`))?.json();
  const showView = (name) => document.querySelectorAll("[data-view]").forEach((part) => (part.hidden = !part.dataset.view.split(" ").includes(name)));

  function fill(template, ...texts) {
    const element = byId(template).content.firstElementChild.cloneNode(true);
    element.querySelectorAll("strong, .small, b, small").forEach((part, index) => (part.textContent = texts[index] ?? ""));
    return element;
  }
  const line = ({ url, title, detail }) => Object.assign(fill("line", title, detail), { href: url });

  function offer(id, name, options, chosen) {
    byId(id).querySelector(".targets").replaceChildren(...options.map(([value, ...texts]) => {
      const choice = fill("choice", ...texts);
      Object.assign(choice.querySelector("input"), { name, value, checked: value === chosen });
      return choice;
    }));
  }
  const chosen = (form, name) => form.querySelector(`[name=${name}]:checked`);
  const untick = (form, name) => chosen(form, name) && (chosen(form, name).checked = false);

  function failureForm(form, card, kit) {
    const other = byId("other-component"), otherMode = byId("other-mode"), rest = kit.components.slice(COMPONENTS_SHOWN);
    const component = () => kit.components.find(({ code }) => code === (chosen(form, "component")?.value ?? other.value));
    function narrow() {
      const { positions = [], modes = kit.modes } = component() ?? {};
      offer("positions", "position", [...positions.map(([number, where]) => [number, number, where]), ["", words.sayUnknown]]);
      byId("positions").hidden = !positions.length;
      offer("modes-offered", "mode", modes.map((mode) => [mode, mode]), chosen(form, "mode")?.value);
    }
    const hasNamesake = ({ code, name }) => kit.components.some((each) => each.name === name && each.code !== code);
    const tile = (each) => [each.code, each.name, hasNamesake(each) ? each.code : ""];
    offer("components", "component", [...kit.components.slice(0, COMPONENTS_SHOWN).map(tile), ["", words.sayUnknown]]);
    other.replaceChildren(new Option(words.sayOther, ""), ...rest.sort((a, b) => a.name.localeCompare(b.name)).map(({ code, name }) => new Option(`${name} (${code})`, code)));
    other.hidden = !rest.length;
    byId("components").hidden = !kit.components.length;
    // With several meters this one box could not say which was read.
    byId("failure-meter").hidden = card.meters.length !== 1;
    byId("failure-meter").querySelector("label").append(` (${card.meters[0]?.unit})`);
    narrow();
    form.addEventListener("change", ({ target }) => {
      if (target === other) untick(form, "component");
      if (target.name === "component") other.value = "";
      if (target === other || target.name === "component") narrow();
      if (target.name === "mode") otherMode.value = "";
    });
    otherMode.addEventListener("input", () => untick(form, "mode"));
    form.addEventListener("reset", () => setTimeout(narrow));
    return (typed) => {
      const fields = { ...typed, component: component()?.code ?? "", mode: typed.mode ?? otherMode.value };
      return { fields, photos: [...byId("photos").files], detail: [component()?.name, fields.position, fields.mode, fields.description] };
    };
  }

  function readingForm(form, card) {
    const meter = () => card.meters.find(({ unit }) => unit === chosen(form, "unit")?.value) ?? {};
    function describe() {
      const { unit = "", hint = "", last } = meter(), { value } = byId("value");
      Object.assign(byId("unit"), { textContent: unit, hidden: !unit });
      byId("last-read").textContent = hint;
      return value !== "" && readNumber(value) < last;
    }
    offer("meters", "unit", card.meters.map(({ unit }) => [unit, unit]), card.meters[0]?.unit);
    if (card.meters.length) chosen(form, "unit").defaultChecked = true;
    byId("meters").hidden = card.meters.length < 2;
    form.addEventListener("input", () => (byId("below-last").hidden = !describe()));
    form.addEventListener("reset", () => setTimeout(() => (byId("below-last").hidden = !describe())));
    describe();
    return (fields) => ({ fields, detail: [`${fields.value} ${fields.unit ?? ""}`] });
  }

  function onSave(form, card, read) {
    const button = form.querySelector(".save button");
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      const { fields, photos = [], detail } = read(Phone.typed(form));
      if (!fields.time) delete fields.time;
      const entry = { url: form.getAttribute("action"), fields: { ...fields, entry_asset: scanned }, photos };
      button.disabled = true;
      try {
        await Phone.keep({ ...entry, title: `${form.dataset.title} · ${card.code}`, detail: detail.filter(Boolean).join(" · ") });
        form.reset();
        location.replace("#");
      } catch {
        alert(Phone.page.sayNotKept);
      }
      button.disabled = false;
    });
  }

  async function showAsset() {
    const pack = byId("pack") ? JSON.parse(byId("pack").textContent) : await kept("pack");
    const known = pack?.cards.find(({ id }) => String(id) === scanned);
    const card = known ?? { code: Phone.say(words.sayLabel, { number: scanned }), in_use: true, meters: [], work: [] };
    const title = !card.name || `/${card.code}`.endsWith(`/${card.name}`) ? card.code : `${card.code} · ${card.name}`;
    document.querySelector("h1").textContent = title;
    document.title = `${title} · Rocof`;
    byId("stranger").hidden = Boolean(known);
    byId("open-work").hidden = !known;
    byId("work").replaceChildren(...card.work.map(line));
    byId("no-work").hidden = card.work.length > 0;
    byId("more-work").hidden = !card.more_work;
    byId("asset-page").href = `${words.assets}${scanned}/`;
    if (known && byId("request-work")) byId("request-work").search = new URLSearchParams({ asset: card.code });
    if (!card.in_use) byId("actions").replaceChildren();
    if (known && !card.meters.length) document.querySelector("[href='#reading']")?.remove();
    onSave(byId("failure-form"), card, failureForm(byId("failure-form"), card, known ? pack.kits[card.kit] : { components: [], modes: [] }));
    onSave(byId("reading-form"), card, readingForm(byId("reading-form"), card));
    function route() {
      const view = ["failure", "reading"].find((name) => location.hash === `#${name}` && document.querySelector(`[href='#${name}']`));
      showView(view ?? "asset");
      scrollTo({ top: 0, behavior: "instant" });
      if (view) (view === "reading" ? byId("value") : byId("failure-form").querySelector("h2")).focus();
    }
    addEventListener("hashchange", route);
    route();
  }

  async function showHome() {
    const fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase(), readiness = byId("readiness");
    let cards = [];
    function find() {
      const text = fold(byId("find").value).trim(), terms = text.split(/\s+/);
      const found = text ? cards.filter(({ code, name }) => terms.every((term) => fold(`${code} ${name}`).includes(term))) : [];
      found.sort((a, b) => a.code.length - b.code.length);
      const lines = found.slice(0, FOUND_SHOWN).map(({ id, code, name }) => ({ url: `${home}${id}/`, title: code, detail: name }));
      if (/^\d+$/.test(text)) lines.push({ url: `${home}${text}/`, title: Phone.say(words.sayLabel, { number: text }) });
      byId("found").replaceChildren(...lines.map(line));
    }
    async function load() {
      const [pack, listed] = await Promise.all([kept("pack"), kept("orders")]), orders = listed?.orders ?? [];
      cards = pack?.cards ?? [];
      if (pack && listed) readiness.textContent = Phone.say(readiness.dataset.sayReady, { count: cards.length });
      byId("orders").replaceChildren(...orders.map(line));
      byId("kept-orders").hidden = !orders.length;
      find();
    }
    if (!navigator.serviceWorker) readiness.textContent = readiness.dataset.sayInsecure;
    navigator.serviceWorker?.addEventListener("message", load);
    byId("not-kept").hidden = [home, home.replace(/scan\/$/, ""), "/"].includes(location.pathname);
    byId("find").value = new URLSearchParams(location.search).get("asset") ?? "";
    byId("find").addEventListener("input", find);
    showView("home");
    await load();
  }

  await (scanned ? showAsset() : showHome());
})();
