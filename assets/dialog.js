// Guards the open form: against a stray Escape, a name that was typed but not chosen, and a tsunami that overtakes it.
(() => {
  const portquake = (window.portquake ??= {});
  const byId = (id) => document.getElementById(id);
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const tsunamiAtOpening = new WeakMap();

  // Going back keeps the form as it was typed.
  portquake.ask = (text, yes, onYes) => {
    const box = make("dialog", { id: "question", onclose: () => box.remove() });
    const back = make("button", { className: "button", textContent: portquake.word("go_back"), autofocus: true, onclick: () => box.close() });
    const confirm = make("button", { className: "button alarm", textContent: yes, id: "question-yes", onclick: () => (box.close(), onYes()) });
    const buttons = make("div", { className: "row end" });
    buttons.append(back, confirm);
    box.append(make("p", { id: "question-text", textContent: text }), buttons);
    box.setAttribute("aria-labelledby", "question-text");
    document.body.append(box);
    box.showModal();
  };

  portquake.closeDialog = () => dash_clientside.set_props("modal", { opened: false });

  portquake.leaveDialog = () => {
    if (!byId("modal").dataset.isTypedIn) return portquake.closeDialog();
    portquake.ask(portquake.word("discard"), portquake.word("discard_yes"), portquake.closeDialog);
  };
  document.addEventListener("input", ({ target }) => {
    if (target.matches("#modal :is(input:not([role=combobox]), textarea)")) byId("modal").dataset.isTypedIn = true;
  });

  portquake.tellOfUnchosen = (button) => {
    const picker = button.closest("[data-form]")?.querySelector("[data-unchosen]");
    if (!picker) return false;
    portquake.tell(portquake.word("unchosen", picker.value), { isError: true });
    picker.focus();
    return true;
  };

  // A form is not drawn again while it is open, so what it says of the tsunami can fall behind the banners.
  function noteTsunami() {
    const dialog = byId("modal");
    if (!dialog || !byId("dialog-error")) return;
    const now = ["tsunami", "tsunami-unknown"].map((id) => byId(id)?.textContent).join();
    const of = byId("bannered")?.dataset.of;
    const then = tsunamiAtOpening.get(dialog);
    // A new earthquake begins with its tsunami unknown, and that is no change.
    const isNewStart = then?.of !== of && !document.querySelector("#tsunami, #tsunami-unknown.danger");
    if (!then || isNewStart) return tsunamiAtOpening.set(dialog, { of, now });
    if (then.now === now || dialog.classList.contains("is-overtaken")) return;
    dialog.classList.add("is-overtaken");
    byId("dialog-error").before(make("p", { className: "notice alarm overtaken", role: "alert", textContent: portquake.word("overtaken") }));
  }
  setInterval(noteTsunami, 250);
})();
