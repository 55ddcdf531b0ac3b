// Type-ahead boxes; see `LookupInput` in common/forms.py.
(() => {
  function lookup(box) {
    const input = box.querySelector("input");
    const list = box.querySelector("[role=listbox]"), noMatch = box.querySelector("[data-no-match]");
    let timer, asked = 0, active = -1;
    Object.assign(input, { role: "combobox", ariaExpanded: "false", ariaAutoComplete: "list" });
    input.setAttribute("aria-controls", list.id);

    const show = (options) => {
      list.replaceChildren(...options);
      list.hidden = !options.length;
      input.ariaExpanded = String(!list.hidden);
      input.removeAttribute("aria-activedescendant");
      active = -1;
    };
    const close = () => { clearTimeout(timer); asked++; show([]); noMatch.hidden = true; };
    const choose = (option) => {
      input.value = option.dataset.value;
      close();
      input.dispatchEvent(new Event("change", { bubbles: true }));
    };
    const search = async () => {
      const turn = ++asked;
      const url = new URL(box.dataset.lookup, location);
      url.searchParams.set("q", input.value);
      const found = await fetch(url).then((response) => response.json()).catch(() => null);
      if (turn !== asked) return;
      noMatch.hidden = found?.results.length !== 0;
      show((found?.results ?? []).map((match, index) => {
        const option = document.createElement("div");
        Object.assign(option, { id: `${list.id}_${index}`, role: "option", textContent: match.label });
        option.className = "list-group-item list-group-item-action";
        option.dataset.value = match.value;
        return option;
      }));
    };

    input.addEventListener("input", () => { clearTimeout(timer); timer = setTimeout(search, 150); });
    input.addEventListener("click", search);
    input.addEventListener("blur", close);
    list.addEventListener("mousedown", (event) => event.preventDefault());
    list.addEventListener("click", (event) => event.target.dataset.value && choose(event.target));
    input.addEventListener("keydown", (event) => {
      const options = [...list.children];
      if (!options.length) return;
      if (event.key === "Escape") return close();
      if (event.key === "Enter") choose(options[Math.max(active, 0)]);
      else if (event.key === "ArrowDown" || event.key === "ArrowUp") {
        active = (event.key === "ArrowDown" ? active + 1 : Math.max(active, 0) - 1 + options.length) % options.length;
        options.forEach((option, index) => option.classList.toggle("active", index === active));
        input.setAttribute("aria-activedescendant", options[active].id);
      } else return;
      event.preventDefault();
    });
  }

  onEach("[data-lookup]", lookup);
})();
