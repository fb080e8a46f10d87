// The map's symbols, which its legend shares. Shape gives the basis; colour gives the probability.
(() => {
  const portquake = (window.portquake ??= {});

  function svg(tag, attributes, ...children) {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.append(...children);
    return element;
  }

  const disc = (r) => `M0 ${-r}A${r} ${r} 0 0 0 0 ${r}A${r} ${r} 0 0 0 0 ${-r}Z`;
  const diamond = (r) => `M0 ${-r}L${-r} 0L0 ${r}L${r} 0Z`;

  const SQUARE = "M-14 -14H14V14H-14Z";

  // The rim is split: the band's low end on the left, its high end on the right.
  const banded = (whole, left, core) => ({ colours: [low, value, high], kind }) => [
    svg("path", { d: whole, fill: high }),
    svg("path", { d: left, fill: low }),
    svg("path", { d: core, fill: value, stroke: "#fff", "stroke-width": 1.2 }),
    svg("path", { d: whole, class: `outline ${kind}` }),
  ];

  const SHAPES = {
    measured: banded(disc(15), "M0 -15A15 15 0 0 0 0 15Z", disc(9)),
    estimated: banded(diamond(19), "M0 -19L-19 0L0 19Z", diamond(11.5)),
    damaged: () => [svg("path", { d: SQUARE, class: "confirmed" }), svg("path", { d: "M0 -8V2M0 8V8", class: "mark" })],
    clear: () => [svg("path", { d: SQUARE, class: "clear" }), svg("path", { d: "M-7 0L-2 6L7 -6", class: "tick" })],
    quiet: () => [svg("path", { d: diamond(19), class: "quiet" })],
    no_data: () => [svg("path", { d: disc(14), class: "hollow" })],
    station: () => [svg("path", { d: disc(11), class: "station" })],
    epicentre: () => ["halo", "cross"].map((look) => svg("path", { d: "M-12 -12L12 12M12 -12L-12 12", class: look })),
  };

  portquake.symbol = (properties) => {
    const parts = SHAPES[properties.kind](properties);
    // A tsunami warning rings the symbol in JMA's colour, edged so that it shows on any ground.
    if (properties.hold) {
      const ring = disc(({ measured: 18, estimated: 19.5 }[properties.kind] ?? 22) + (properties.minor ? 3 : 0));
      parts.unshift(svg("path", { d: ring, class: "hold-edge" }), svg("path", { d: ring, class: "hold", stroke: properties.hold }));
    }
    if (properties.rank && !properties.minor && /measured|estimated/.test(properties.kind)) {
      parts.push(svg("text", { y: 3.8, fill: properties.dark ? "#fff" : "#000" }, String(properties.rank)));
    }
    return svg("svg", { viewBox: "-20 -20 40 40", class: `symbol ${properties.kind}`, "aria-hidden": true }, ...parts);
  };

  portquake.drawLegend = () => {
    for (const key of document.querySelectorAll("[data-symbol]")) {
      key.replaceChildren(portquake.symbol(JSON.parse(key.dataset.symbol)));
    }
  };
})();
