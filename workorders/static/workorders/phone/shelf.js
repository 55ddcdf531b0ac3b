// The pages and lists kept for when there is no signal. Each user has a shelf, and a phone holds one at a time.
const Shelf = (() => {
  const PREFIX = "rocof-shelf-";
  const names = async () => (self.caches ? await caches.keys() : []).filter((name) => name.startsWith(PREFIX));
  const clear = async (spared) => Promise.all((await names()).filter((name) => name !== PREFIX + spared).map((name) => caches.delete(name)));

  async function open(user) {
    await clear(user);
    return caches.open(PREFIX + user);
  }

  async function current() {
    const [name] = await names();
    return name && caches.open(name);
  }

  const find = async (url) => (await current())?.match(url);
  const keptAt = (response) => Number(response?.headers.get("Kept-At") ?? 0);
  return { open, current, clear, find, keptAt };
})();
