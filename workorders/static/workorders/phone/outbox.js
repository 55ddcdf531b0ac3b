// The entries kept on this phone, and their sending. Pages and the service worker both run it.
// An entry is "waiting" until the server has answered for its key, and then "sent" or "refused".
const Outbox = (() => {
  const SENT_KEPT = 100, SENT_KEPT_MS = 24 * 3600e3;
  const channel = new BroadcastChannel("rocof-outbox"), listeners = [];
  const tell = () => listeners.forEach((listener) => listener());
  channel.onmessage = tell;

  async function transact(mode, work) {
    const database = await new Promise((resolve, reject) => {
      const opening = indexedDB.open("rocof", 1);
      opening.onupgradeneeded = () => opening.result.createObjectStore("entries", { keyPath: "key" });
      opening.onsuccess = () => resolve(opening.result);
      opening.onerror = () => reject(opening.error);
    });
    const result = await new Promise((resolve, reject) => {
      const transaction = database.transaction("entries", mode, { durability: "strict" });
      const request = work(transaction.objectStore("entries"));
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
    }).finally(() => database.close());
    if (mode === "readwrite") {
      channel.postMessage("changed");
      tell();
    }
    return result;
  }

  const all = async () => (await transact("readonly", (store) => store.getAll())).sort((a, b) => a.enteredAt - b.enteredAt);
  const get = (key) => transact("readonly", (store) => store.get(key));
  const remove = (key) => transact("readwrite", (store) => store.delete(key));
  const clear = () => transact("readwrite", (store) => store.clear());

  // An answer that arrives after logging out must not bring its entry back.
  const update = (key, changes) => transact("readwrite", (store) => {
    const reading = store.get(key);
    reading.onsuccess = () => reading.result && store.put({ ...reading.result, ...changes });
    return reading;
  });

  async function add(entry) {
    const key = [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
    await transact("readwrite", (store) => store.add({ photos: [], ...entry, key, state: "waiting", enteredAt: Date.now() }));
    return key;
  }

  async function askSender(url) {
    const asked = Date.now();
    const response = await fetch(url, { redirect: "manual", signal: AbortSignal.timeout(15e3) });
    if (response.type === "opaqueredirect") return {};
    if (response.status === 404) return { isOutsider: true };
    const sender = await response.json(), skew = sender.now - Date.now();
    // A phone whose clock is wrong would give wrong times, or have them refused as lying in the future.
    return { ...sender, skew: Math.abs(skew) > 10e3 + Date.now() - asked ? skew : 0 };
  }

  async function post(entry, sender) {
    const body = new FormData();
    for (const [name, value] of Object.entries(entry.fields)) body.set(name, value);
    for (const photo of entry.photos) body.append("photos", photo, photo.name);
    body.set("entry_key", entry.key);
    body.set("entry_user", entry.user);
    body.set("entry_organisation", entry.organisation);
    body.set("entry_time", new Date(entry.enteredAt + (entry.skew ?? sender.skew)).toISOString());
    if (entry.announceUntil > Date.now()) body.set("entry_announce", "yes");
    const signal = AbortSignal.timeout(entry.photos.length ? 600e3 : 60e3);
    const response = await fetch(entry.url, { method: "POST", body, headers: { "X-CSRFToken": sender.token }, redirect: "manual", signal });
    if (response.type === "opaqueredirect") return { needsLogin: true };
    const { status } = response, answer = await response.json().catch(() => ({}));
    const answered = { answer, status, answeredAt: Date.now(), needsLogin: false, skew: entry.skew ?? sender.skew };
    if (answer.key === entry.key) return response.ok ? { ...answered, state: "sent", photos: [] } : { ...answered, state: "refused" };
    // Anything else is a proxy's word, a network's login page or half an answer: the entry may or may not have arrived.
    if ([400, 403, 404, 413, 500].includes(status)) return { ...answered, answer: { form: entry.answer?.form }, state: "refused" };
    throw new Error(`No answer for the entry: ${status}`);
  }

  // In the order of entry, because a safety step has to arrive before the others.
  async function sendWaiting(user) {
    const senders = {}, entries = await all();
    for (const entry of entries.filter(({ state }) => state === "waiting")) {
      const sender = (senders[entry.sender] ??= await askSender(entry.sender));
      if (String(sender.user) === entry.user) await update(entry.key, await post(entry, sender));
      else if (sender.isOutsider && user === entry.user) await update(entry.key, { state: "refused", status: 404, answer: {} });
      else if (!entry.needsLogin) await update(entry.key, { needsLogin: true });
    }
    const seen = entries.filter((entry) => entry.state === "sent" && !isWarned(entry)).reverse();
    for (const [index, entry] of seen.entries()) {
      if (index >= SENT_KEPT || Date.now() - entry.answeredAt > SENT_KEPT_MS) await remove(entry.key);
    }
  }

  // The lock only spares the network: it is the server's receipt that makes a second sending harmless.
  let turn = Promise.resolve();
  const inTurn = (work) => navigator.locks?.request("rocof-outbox", work) ?? (turn = turn.then(work, work));
  const flush = (user) => inTurn(() => sendWaiting(user)).then(() => true, () => false);
  const isWarned = (entry) => entry.state === "sent" && entry.answer.warning && !entry.acknowledged;

  return { all, get, add, update, remove, clear, flush, isWarned, watch: (listener) => listeners.push(listener) };
})();
