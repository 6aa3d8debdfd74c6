// Recolours a figure for the system's dark scheme. The server draws every figure light, and
// exports do not pass through here.

(() => {
  const dark = matchMedia("(prefers-color-scheme: dark)");
  const DARKEST = 0.45; // A colour of less brightness than this is lightened until it has as much.
  const brush = document.createElement("canvas").getContext("2d");

  const variable = (name) => getComputedStyle(document.documentElement).getPropertyValue(name);

  // Near white and near black trade places, and the rest keep their hue.
  function forDark(colour) {
    brush.fillStyle = "transparent";
    brush.fillStyle = colour;
    if (!brush.fillStyle.startsWith("#")) return colour; // It is translucent.
    const parts = brush.fillStyle.match(/\w\w/g).map((hex) => parseInt(hex, 16) / 255);
    const brightness = 0.3 * parts[0] + 0.59 * parts[1] + 0.11 * parts[2];
    if (Math.max(...parts) - Math.min(...parts) < 0.12) {
      if (brightness > 0.8) return variable(brightness > 0.97 ? "--paper" : "--rule");
      return variable(brightness < 0.25 ? "--ink" : "--muted");
    }
    const lift = Math.max(0, (DARKEST - brightness) / (1 - brightness));
    return `rgb(${parts.map((part) => Math.round(255 * (part + lift * (1 - part))))})`;
  }

  function recoloured(value, key = "") {
    if (typeof value === "string") return key.endsWith("color") ? forDark(value) : value;
    if (value === null || typeof value !== "object" || key.length === 1) return value;
    if (Array.isArray(value)) return value.map((item) => recoloured(item, key));
    return Object.fromEntries(Object.entries(value).map(([k, item]) => [k, recoloured(item, k)]));
  }

  // Darker means worse on a map, so what is on it keeps its colours, and so does its legend.
  function recolouredAround({ data, layout }) {
    const around = recoloured(layout);
    const labels = (note, at) => (note.bgcolor ? note : around.annotations[at]);
    const legend = { ...layout.legend, bgcolor: variable("--card"), font: layout.font };
    const annotations = layout.annotations?.map(labels);
    return { data, layout: { ...around, plot_bgcolor: layout.plot_bgcolor, legend, annotations } };
  }

  window.dash_clientside ??= {};
  dash_clientside.scheme = {
    applied(figure) {
      if (!dark.matches) return figure;
      return (figure.layout.plot_bgcolor === "white" ? recoloured : recolouredAround)(figure);
    },
  };
})();
