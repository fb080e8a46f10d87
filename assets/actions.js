// Gives the data- attributes of components/widgets/elements.py their behaviour.
(() => {
  const portquake = (window.portquake ??= {});
  const callbacks = ((window.dash_clientside ??= {}).portquake ??= {});
  const byId = (id) => document.getElementById(id);
  let pending = null;
  let toastTimer, searchTimer, changeTimer;

  portquake.word = (name, value = "") =>
    JSON.parse(document.querySelector("[data-words]")?.dataset.words ?? "{}")[name]?.replace("%", () => value) ?? "";

  portquake.tell = (text, { isError = false } = {}) => {
    const inDialog = byId("dialog-error");
    if (isError && inDialog) {
      inDialog.textContent = text;
      return;
    }
    Object.assign(byId("toast"), { textContent: text, className: isError ? "error" : "" });
    clearTimeout(toastTimer);
    toastTimer = setTimeout(() => (byId("toast").textContent = ""), isError ? 12000 : 4000);
  };

  portquake.act = (name, values = {}) => {
    byId("dialog-error")?.replaceChildren();
    if ("by" in values) localStorage.setItem("by", values.by);
    values.by = localStorage.getItem("by") ?? "";
    pending = { name, values, nonce: Date.now() + Math.random(), since: Date.now() };
    dash_clientside.set_props("action", { data: { name, values, nonce: pending.nonce } });
    if (name === "store") portquake.showStoring(values.token);
  };

  // The server suspects a slip. Yes sends the same values again.
  function askFirst(text, { token, yes }, { name, values }) {
    portquake.ask(text, yes, () => portquake.act(name, { ...values, answered: [...(values.answered ?? []), token] }));
  }

  callbacks.onReply = ({ toast, error, go, question, nonce }) => {
    const sent = pending?.nonce === nonce ? pending : null;
    if (sent) pending = null;
    if (question && sent) askFirst(error, question, sent);
    else if (error || toast) portquake.tell(error || toast, { isError: Boolean(error) });
    if (go) portquake.go(go);
    portquake.pulse();
  };

  // The indicator shows a moment after the click, and goes when a request fails as well as when it ends.
  portquake.isBusy = () => pending !== null && (Date.now() - pending.since < 500 || !byId("busy").hidden);

  function valuesFor(element) {
    const form = element.closest("[data-form]");
    const fields = [...(form?.querySelectorAll("[name]") ?? [])].map((field) => [field.name, field.value]);
    const given = [form, element].map((holder) => JSON.parse(holder?.dataset.args ?? "{}"));
    return Object.assign(Object.fromEntries(fields), ...given);
  }

  document.addEventListener("click", ({ target }) => {
    const element = target.closest("[data-action], [data-go], [data-port], [data-apply]");
    if (!element) return;
    const { action, go, port } = element.dataset;
    if ("apply" in element.dataset) portquake.go(valuesFor(element));
    else if (action === "close") portquake.closeDialog();
    else if (action) {
      // A second click on a slow button must not do the thing twice.
      if (portquake.isSending() || (portquake.isBusy() && pending.name !== "review")) return;
      if (action !== "discard" && portquake.tellOfUnchosen(element)) return;
      clearTimeout(changeTimer);
      portquake.act(action, valuesFor(element));
    } else {
      if (element.closest("#dialog-body")) portquake.closeDialog();
      portquake.go(go ? JSON.parse(go) : { port });
    }
  });

  // The clipboard API needs HTTPS or loopback, and a bureau's own network may have neither.
  document.addEventListener("click", ({ target }) => {
    const text = target.closest("[data-copy]")?.dataset.copy;
    if (!text) return;
    const fill = (event) => (event.clipboardData.setData("text/plain", text), event.preventDefault());
    document.addEventListener("copy", fill, { once: true });
    if (document.execCommand("copy")) portquake.tell(portquake.word("copied"));
  });

  document.addEventListener("change", ({ target }) => {
    if (target.id === "event-picker") {
      if (target.value !== "+") return portquake.go({ event: target.value, port: null, ports: null });
      target.value = byId("bar").dataset.event;
      return portquake.act("open_event");
    }
    if (!target.matches("select")) return;
    if (target.dataset.param) return portquake.go({ [target.dataset.param]: target.value });
    target.closest("[data-form]")?.querySelector("[data-apply]")?.click();
    const form = target.closest("[data-on-change]");
    if (!form) return;
    // A field can be only one column, so taking it frees the column that had it.
    for (const other of target.closest("tr")?.querySelectorAll("select") ?? []) {
      if (other !== target && other.value === target.value) other.value = "";
    }
    changeTimer = setTimeout(() => portquake.act(form.dataset.onChange, valuesFor(form)));
  });

  function search(input) {
    const holder = input.closest(".search[data-param]");
    if (!holder) return;
    clearTimeout(searchTimer);
    // Triage keeps its search box. Other pages are drawn anew, box and all, so they wait for Enter.
    portquake.go({ [holder.dataset.param]: input.value }, { replace: true });
  }

  document.addEventListener("input", ({ target }) => {
    if (!target.closest(".filters .search")) return;
    clearTimeout(searchTimer);
    searchTimer = setTimeout(() => search(target), 150);
  });

  document.addEventListener("keydown", (event) => {
    const { key, target } = event;
    // Enter and Escape also accept and cancel a conversion in a Japanese input method.
    if (event.isComposing || event.keyCode === 229) return;
    // A question, and a picker's open list, take these keys for themselves.
    if (byId("question") || target.matches("[role=combobox][aria-expanded=true]")) return;
    // Left to itself, the same key would shut the question that it raises.
    if (key === "Escape" && byId("dialog-body")) event.preventDefault(), portquake.leaveDialog();
    else if (key === "Escape" && portquake.address().port) portquake.go({ port: null });
    if (key !== "Enter") return;
    if (target.matches("div[data-port]")) target.click();
    if (!target.matches("input")) return;
    search(target);
    target.closest("[data-form]")?.querySelector(".button.primary, .button.default")?.click();
  }, true);
})();
