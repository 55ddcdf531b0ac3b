"""A page's form, sent with a required field empty or a word for a number, so that nothing can be saved."""

TYPED = "Typed & kept"

# The views of the scan page are left alone: they only ever send to the outbox.
SPOIL = """(typed) => {
  const boxes = (form, kind) => [...form.querySelectorAll(kind)].filter((box) => !box.disabled && !box.readOnly);
  const needed = (form) => boxes(form, "[required]:not([type=hidden], [type=radio], [type=checkbox])");
  const numbers = (form) => boxes(form, "[type=text][inputmode=decimal]");
  const form = [...document.querySelectorAll("main form[method=post]:not([hx-post], [data-view])")]
    .find((each) => each.checkVisibility() && (needed(each).length || numbers(each).length));
  if (!form) return null;
  needed(form).forEach((box) => (box.value = ""));
  numbers(form).forEach((box) => (box.value = "many"));
  const [free] = boxes(form, "textarea:not([required]), [type=text]:not([required], [inputmode], [role=combobox])");
  if (free) free.value = typed;
  const button = form.querySelector("button[name]");
  const pressed = button && { type: "hidden", name: button.name, value: button.value };
  if (pressed) form.append(Object.assign(document.createElement("input"), pressed));
  window.spoilt = form;
  return { kept: free?.name };
}"""
# Past the browser's own validation, and past the phone's outbox.
SEND = "HTMLFormElement.prototype.submit.call(window.spoilt)"
SAYS_WHY = """() => [...document.querySelectorAll("main :is(.invalid-feedback, .errorlist, .alert-danger)")]
  .some((message) => message.checkVisibility() && message.innerText.trim())"""
VALUES = "(name) => [...document.getElementsByName(name)].map((box) => box.value)"


def refuse(page, prepare=lambda: None):
    """None if the page has no such form. Else the page is the refusal, and these are the faults of the refusing."""
    if (spoilt := page.evaluate(SPOIL, TYPED)) is None:
        return None
    prepare()
    with page.expect_navigation() as sent:
        page.evaluate(SEND)
    assert sent.value.status < 500, f"status {sent.value.status} for a form with a field left empty"
    faults = [] if page.evaluate(SAYS_WHY) else ["no error is shown beside the form"]
    if spoilt["kept"] and TYPED not in page.evaluate(VALUES, spoilt["kept"]):
        faults.append(f"what was typed in {spoilt['kept']} is lost")
    return faults
