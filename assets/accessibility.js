// Mends what Dash's controls tell assistive technology, which no property of theirs can set.

(() => {
  function mend() {
    for (const element of insides.listboxRoles()) {
      element.removeAttribute("role");
      element.removeAttribute("aria-selected");
    }
    // A slider moves an exponent. Give it the name and the value of the box that it belongs to.
    for (const slider of document.querySelectorAll("[data-slider-for]")) {
      const box = document.getElementById(slider.dataset.sliderFor);
      const thumb = insides.thumb(slider);
      thumb?.setAttribute("aria-label", `${box.labels[0].textContent} slider`);
      thumb?.setAttribute("aria-valuetext", box.value);
    }
    const file = document.querySelector("#noise-upload input");
    file?.setAttribute("aria-label", "Noise shape file");
    file?.setAttribute("tabindex", "-1");
  }

  let waiting = false;
  function mendSoon() {
    if (waiting) return;
    waiting = true;
    requestAnimationFrame(() => {
      waiting = false;
      mend();
    });
  }
  // The other scripts have loaded by then.
  document.addEventListener("DOMContentLoaded", () => {
    const changes = { subtree: true, childList: true, attributeFilter: ["aria-selected", "value"] };
    new MutationObserver(mendSoon).observe(document.body, changes);
    mendSoon();
  });

  // A menu closes on Escape, and on a click anywhere else.
  const closeMenus = (keep) =>
    document.querySelectorAll(".menu[open]").forEach((menu) => (menu.open = menu.contains(keep)));
  document.addEventListener("pointerdown", (event) => closeMenus(event.target));
  document.addEventListener("keydown", (event) => event.key === "Escape" && closeMenus(null));
})();
