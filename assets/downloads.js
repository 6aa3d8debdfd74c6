// Asks for the file behind a download button, and saves it. Figures are drawn in the browser.

(() => {
  let count = 0;

  document.addEventListener("click", async (event) => {
    const file = event.target.closest("[data-download]")?.dataset.download;
    if (file)
      dash_clientside.live.want(
        "download",
        `${file} ${++count}`,
        await dash_clientside.state.query(),
      );
    // A click dismisses the message about a download that failed.
    if (event.target.closest("#download-live"))
      document.getElementById("download-live").dataset.state = "final";
  });

  window.dash_clientside ??= {};
  dash_clientside.downloads = {
    async save({ stem, suffix, text, figure, scale }) {
      const size = figure && { width: figure.layout.width, height: figure.layout.height, scale };
      const image = figure && (await Plotly.toImage(figure, { format: suffix, ...size }));
      const blob = image ? await (await fetch(image)).blob() : new Blob([text]);
      const href = URL.createObjectURL(blob);
      Object.assign(document.createElement("a"), { href, download: `${stem}.${suffix}` }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60000);
    },
  };
})();
