// Explains a term when it is pointed at, focused or tapped; and remembers a closed introduction.

(() => {
  const GAP = 8; // Pixels.
  const tip = Object.assign(document.createElement("div"), { id: "explanation", hidden: true });
  tip.setAttribute("role", "tooltip");
  let explained = null;

  function explain(term) {
    explained = term;
    tip.hidden = !term?.isConnected;
    if (tip.hidden) return;
    tip.textContent = term.getAttribute("aria-description");
    if (!tip.isConnected) document.querySelector("main").append(tip);
    const { left, top, bottom } = term.getBoundingClientRect();
    const rightmost = document.documentElement.clientWidth - tip.offsetWidth - GAP;
    tip.style.left = `${Math.max(GAP, Math.min(left, rightmost))}px`;
    const fitsBelow = bottom + tip.offsetHeight < innerHeight;
    tip.style.top = `${fitsBelow ? bottom : top - tip.offsetHeight}px`;
  }

  // The explanation stays while the pointer is on it, so that it can be selected or magnified.
  function follow({ target }) {
    const term = target.closest?.(".term") ?? null;
    if (target !== tip && term !== explained) explain(term);
  }
  for (const name of ["focusin", "click"]) document.addEventListener(name, follow);
  // Not `pointerover`, which also comes when the keyboard scrolls the page under a resting mouse.
  document.addEventListener("pointermove", (event) => event.buttons || follow(event));
  document.addEventListener("keydown", (event) => event.key === "Escape" && explain(null));
  document.addEventListener("scroll", () => explained && explain(explained), true);

  // A browser may refuse storage. The introduction then opens on every visit.
  function stored(use) {
    try {
      return use(localStorage);
    } catch {
      return null;
    }
  }
  const keyOf = (introduction) => `threshold-explorer:closed:${introduction.id}`;
  function remember({ target }) {
    if (target.matches(".introduction"))
      stored((store) => store.setItem(keyOf(target), target.open ? "" : "yes"));
  }

  window.dash_clientside ??= {};
  dash_clientside.help = {
    start() {
      for (const fold of document.querySelectorAll(".introduction"))
        fold.open = !stored((store) => store.getItem(keyOf(fold)));
      document.addEventListener("toggle", remember, true);
    },
  };
})();
