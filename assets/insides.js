// All that the scripts know of the insides of plotly.js and Dash, for what no public event or
// property offers. pyproject.toml bounds both to the minor versions that tests/browser has passed.

const insides = {
  // The element that emits a graph's events. Dash makes it, and gives it no id.
  plot: (id) => document.querySelector(`#${id} .js-plotly-plot`),

  // The rectangle that the axes span.
  plotArea: (plot) => plot.querySelector(".nsewdrag"),

  // The markers of the traces whose `uid` starts like this.
  markers: (plot, uid) => plot.querySelectorAll(`.trace[class*=trace${uid}] .point`),

  // Dash would pass each of these through its renderer, which takes longer than our answer.
  hideEventsFromDash(plot) {
    for (const name of ["click", "hover", "unhover", "relayout"])
      plot.removeAllListeners(`plotly_${name}`);
  },

  // Dash wraps native radio buttons and check boxes in a listbox's roles, which hides them.
  listboxRoles: () => document.querySelectorAll("fieldset :is([role], [aria-selected])"),

  thumb: (slider) => slider.querySelector("[role=slider]"),
};
