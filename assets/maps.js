// Clicks on the maps, and the ring round the selected point, which moves without the server.

(() => {
  const REDRAW_DELAY = 120; // Milliseconds. The tables matter more, so let them go first.
  const figures = new Map(); // By the id of their graph.
  let selection = {};
  let redraw = null;

  function show(id, figure) {
    const data = figure.data.map((trace) => (trace.meta === "Selected" ? { ...trace, ...selection } : trace));
    dash_clientside.set_props(id, { figure: { data, layout: figure.layout } });
  }

  window.dash_clientside ??= {};
  dash_clientside.maps = {
    draw(drawn) {
      for (const [id, figure] of Object.entries(drawn)) {
        figures.set(id, figure);
        show(id, figure);
      }
    },
    select(place) {
      if (JSON.stringify(place) === JSON.stringify(selection)) return;
      selection = place;
      redraw ??= setTimeout(() => {
        redraw = null;
        figures.forEach((figure, id) => show(id, figure));
      }, REDRAW_DELAY);
    },
    selectPoint(click) {
      if (click?.xvals) dash_clientside.state.edit("point", [click.xvals[0], click.yvals[0]]);
    },
    selectLevel(click) {
      if (click?.xaxes_id) dash_clientside.state.edit("level", click.xaxes_id.slice(1) || "1");
    },
  };
})();
