// The components of components/widgets/controls.py.
(() => {
  const { createElement: h, useId, useLayoutEffect, useRef, useState } = React;
  const FIELDS = "input:not([type=hidden], [readonly]), select:not([hidden]), textarea";
  const MOST_OFFERED = 60;

  function Modal({ opened, title, wide, children }) {
    const box = useRef();
    useLayoutEffect(() => {
      if (!opened) return;
      const behind = [...document.querySelectorAll("#masthead, #page, #drawer")];
      for (const part of behind) part.inert = true;
      return () => behind.forEach((part) => (part.inert = false));
    }, [opened]);
    // The form that a dialog opens with is drawn a moment after its frame.
    useLayoutEffect(() => {
      if (!opened) return;
      box.current.focus();
      const frame = requestAnimationFrame(() => {
        // A stray key must not change a menu, nor the focus scroll away from what is to be read first.
        const first = box.current.querySelector(FIELDS);
        const isInSight = first?.getBoundingClientRect().bottom < box.current.getBoundingClientRect().bottom;
        if (document.activeElement === box.current && isInSight && !first.matches("select")) first.focus();
      });
      return () => cancelAnimationFrame(frame);
    }, [opened, title]);
    if (!opened) return null;
    const close = { type: "button", className: "button icon", "aria-label": portquake.word("close"), onClick: () => portquake.leaveDialog() };
    // Another title is another form, and must inherit nothing that was typed or chosen.
    return h("div", { id: "shade" },
      h("div", { key: title, ref: box, id: "modal", className: wide ? "wide" : "", role: "dialog", "aria-modal": true, "aria-labelledby": "modal-title", tabIndex: -1 },
        h("div", { className: "modal-head" }, h("h2", { id: "modal-title" }, title), h("button", close, "×")),
        children));
  }

  function TextField({ label, hint, value = "", rows, setProps, ...rest }) {
    const [id, field] = [useId(), useRef()];
    useLayoutEffect(() => {
      if (field.current.value !== value) field.current.value = value;
    }, [value, rest.name]);
    // Dash restores what it has been told of. A dialog is redrawn as an answer, and should start from the server's
    // words. A page is redrawn whenever data comes, which must not wipe what is being typed.
    const onInput = ({ target }) => target.closest("#modal") && setProps({ value: target.value });
    return h("div", { className: "field" },
      label && h("label", { htmlFor: id }, label),
      h(rows ? "textarea" : "input", { ...rest, id, ref: field, rows, style: { "--rows": rows }, onInput, autoComplete: "off", "aria-describedby": hint && `${id}hint` }),
      hint && h("small", { id: `${id}hint` }, hint));
  }

  // Full-width letters are found as plain ones, and katakana as hiragana.
  const folded = (text) => text.normalize("NFKC").toLowerCase().replace(/[ァ-ヶ]/g, (kana) => String.fromCharCode(kana.charCodeAt(0) - 0x60));

  function matching(choices, typed) {
    const parts = folded(typed).split(/\s+/).filter(Boolean);
    const found = choices.map((choice) => ({ choice, text: folded(`${choice.label} ${choice.words ?? ""}`) }))
      .filter(({ text }) => parts.every((part) => text.includes(part)));
    // Enter takes the first, so 津港 must come before 直江津港.
    const closeness = ({ text }) => (` ${text} `.includes(` ${parts[0]} `) ? 0 : ` ${text}`.includes(` ${parts[0]}`) ? 1 : 2);
    return found.sort((a, b) => closeness(a) - closeness(b)).map(({ choice }) => choice);
  }

  function Picker({ name, label, choices, value = "", multiple, placeholder, nothing, remove, setProps }) {
    const id = useId();
    // Null while the list is shut.
    const [typed, setTyped] = useState(null);
    const [at, setAt] = useState(-1);
    const chosen = value.split(",").map((one) => choices.find((choice) => choice.value === one)).filter(Boolean);
    const offered = typed === null ? [] : matching(choices.filter((choice) => !multiple || !chosen.includes(choice)), typed).slice(0, MOST_OFFERED);
    const keep = (kept) => setProps({ value: kept.map((choice) => choice.value).join(",") });
    const open = (text) => (setTyped(text), setAt(text ? 0 : -1));
    const pick = (choice) => (keep(multiple ? [...chosen, choice] : [choice]), setTyped(null));
    useLayoutEffect(() => void document.getElementById(`${id}${at}`)?.scrollIntoView({ block: "nearest" }), [at, typed]);

    function onKeyDown(event) {
      if (event.nativeEvent.isComposing || event.keyCode === 229) return;
      const by = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (by) {
        event.preventDefault();
        setTyped(typed ?? "");
        setAt(typed === null ? 0 : Math.max(0, Math.min(at + by, offered.length - 1)));
      } else if (event.key === "Enter" && offered[at]) pick(offered[at]);
      else if (event.key === "Escape") setTyped(null);
    }

    function onChange({ target }) {
      // A name that is half typed must not leave the earlier choice in force behind it.
      if (!multiple) keep([]);
      open(target.value);
    }

    const tags = chosen.map((choice) =>
      h("button", { key: choice.value, type: "button", className: "button small", "aria-label": remove?.replace("%", choice.label), onClick: () => keep(chosen.filter((other) => other !== choice)) }, `${choice.label} ×`));
    const options = offered.map((choice, index) =>
      h("div", { key: choice.value, id: `${id}${index}`, role: "option", "aria-selected": index === at, onClick: () => pick(choice) }, choice.label));
    // The list opens in the flow of the form, so that it never covers a button, and so must not shut under a click.
    // What was typed stays until it is chosen or deleted: dialog.js does not let the form go without it.
    const onBlur = ({ relatedTarget }) => typed || relatedTarget?.matches(".button:active") || setTyped(null);
    return h("div", { className: "field picker" },
      h("label", { htmlFor: id, id: `${id}label` }, label),
      multiple && h("div", { className: "row" }, tags),
      h("input", {
        id, placeholder, role: "combobox", autoComplete: "off", onKeyDown, onChange, onBlur,
        value: typed ?? (multiple ? "" : (chosen[0]?.label ?? "")),
        "data-unchosen": typed?.trim() ? "" : undefined,
        onClick: () => typed === null && open(""),
        onFocus: ({ target }) => target.select(),
        "aria-autocomplete": "list", "aria-expanded": typed !== null, "aria-controls": options.length ? `${id}list` : undefined,
        "aria-activedescendant": offered[at] && `${id}${at}`,
      }),
      h("input", { type: "hidden", name, value }),
      options.length > 0 && h("div", { id: `${id}list`, role: "listbox", tabIndex: -1, "aria-labelledby": `${id}label`, onMouseDown: (event) => event.preventDefault() }, options),
      typed !== null && !options.length && h("small", { role: "status" }, nothing));
  }

  let polyfilled;

  function Figure({ children, setProps, ...rest }) {
    const [isReady, setReady] = useState("regeneratorRuntime" in window);
    useLayoutEffect(() => {
      polyfilled ??= new Promise((onload) => {
        const src = document.querySelector("meta[name=polyfill]").content;
        document.head.append(Object.assign(document.createElement("script"), { src, onload }));
      });
      polyfilled.then(() => setReady(true));
    }, []);
    return h("div", { ...rest, role: "img" }, isReady && children);
  }

  function Sheets({ children }) {
    const [number, setNumber] = useState(0);
    const sheets = [children].flat();
    useLayoutEffect(() => {
      portquake.turnSheet = (by) => setNumber((now) => (now + by + sheets.length) % sheets.length);
    });
    return sheets[number % sheets.length];
  }

  const built = (node) => (Array.isArray(node) ? h(node[0], node[1], ...node.slice(2).map(built)) : node);
  const Markup = ({ tree }) => built(tree);

  window.portquake_controls = { Modal, TextField, Picker, Figure, Sheets, Markup };
})();
