// Mends what Dash's controls tell assistive technology, which no property of theirs can set.

(() => {
  function mend() {
    // Dash wraps native radio buttons and check boxes in a listbox's roles, which hides them.
    for (const element of document.querySelectorAll("fieldset :is([role], [aria-selected])")) {
      element.removeAttribute("role");
      element.removeAttribute("aria-selected");
    }
    // A slider moves an exponent. Give it the name and the value of the box that it belongs to.
    for (const slider of document.querySelectorAll("[data-slider-for]")) {
      const box = document.getElementById(slider.dataset.sliderFor);
      const thumb = slider.querySelector("[role=slider]");
      thumb?.setAttribute("aria-label", `${box.labels[0].textContent} slider`);
      thumb?.setAttribute("aria-valuetext", box.value);
    }
    const file = document.querySelector("#noise-upload input");
    file?.setAttribute("aria-label", "Noise shape file");
    file?.setAttribute("tabindex", "-1");
  }

  let waiting = false;
  new MutationObserver(() => {
    if (waiting) return;
    waiting = true;
    requestAnimationFrame(() => {
      waiting = false;
      mend();
    });
  }).observe(document.body, {
    subtree: true,
    childList: true,
    attributeFilter: ["aria-selected", "value"],
  });

  // A menu closes on Escape, and on a click anywhere else.
  const closeMenus = (keep) =>
    document.querySelectorAll(".menu[open]").forEach((menu) => (menu.open = menu.contains(keep)));
  document.addEventListener("pointerdown", (event) => closeMenus(event.target));
  document.addEventListener("keydown", (event) => event.key === "Escape" && closeMenus(null));
})();
