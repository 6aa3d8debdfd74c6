// The Circuits page: typing, pasting, files, the marks on lines, and the diagram.
// components/circuits/panels/source.py is the other end.

(() => {
  const PAUSE = 400; // Milliseconds without a key, after which the text is analysed.

  let typing = null; // The timer of an edit that has not been sent.
  let refused = false; // Whether the editor holds more than the server would take.
  let wanted = null; // The server's circuit, packed.
  let shown = null; // The packed circuit that the editor is known to hold.

  const byId = (name) => document.getElementById(`circuit-${name}`);
  const page = () => document.getElementById("circuits-page");
  const edit = (name, value) => dash_clientside.state.edit(`circuit-${name}`, value);
  const isTooLong = (blob) => blob.size > Number(byId("text").dataset.longest);

  async function unpack(packed) {
    const binary = atob(packed.replaceAll("-", "+").replaceAll("_", "/"));
    const bytes = new Blob([Uint8Array.from(binary, (letter) => letter.charCodeAt(0))]);
    const stream = bytes.stream().pipeThrough(new DecompressionStream("deflate"));
    return new Response(stream).text();
  }

  // Shows the server's circuit, but never from under the user.
  async function follow(packed) {
    wanted = packed;
    if (typing || refused || packed === shown) return;
    const text = await unpack(packed);
    if (typing || refused || packed !== wanted) return;
    shown = packed;
    if (byId("text").value === text) return;
    byId("text").value = text;
    byId("text").scrollTo(0, 0);
    number();
  }

  function number() {
    const lines = byId("text").value.split("\n").length;
    if (byId("numbers").dataset.lines !== String(lines)) {
      byId("numbers").dataset.lines = lines;
      byId("numbers").textContent = Array.from({ length: lines }, (_, at) => at + 1).join("\n");
    }
    byId("numbers").scrollTop = byId("text").scrollTop;
  }

  function mark(line) {
    byId("text").style.setProperty("--faulty-line", line ?? -9);
    byId("text").setAttribute("aria-invalid", Boolean(line));
  }

  function shade(lines) {
    const place = (line) => `0 calc(4px + ${line - 1} * var(--line)) / 100% var(--line)`;
    const stripes = lines.map((line) => `var(--stripe) ${place(line)},`).join("");
    byId("text").style.setProperty("--marked-lines", stripes || " ");
    byId("text").dataset.marked = lines.join(" ");
  }

  function reveal(line) {
    const box = byId("text");
    const height = parseFloat(getComputedStyle(box).lineHeight);
    box.scrollTo(0, (line - 0.5) * height - box.clientHeight / 2);
  }

  function select(line) {
    const lines = byId("text").value.split("\n");
    const start = lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
    byId("text").focus();
    byId("text").setSelectionRange(start, start + (lines[line - 1] ?? "").length);
    reveal(line);
  }

  function refuse(now) {
    refused = now;
    page().classList.toggle("refused", now);
    byId("refusal").textContent = now ? byId("text").dataset.tooLong : "";
  }

  function send(name) {
    typing = clearTimeout(typing);
    page().classList.remove("typing");
    refuse(isTooLong(new Blob([byId("text").value])));
    if (!refused) edit(name, byId("text").value);
  }

  function load(file) {
    if (!file) return;
    if (isTooLong(file)) return (byId("file-message").textContent = byId("text").dataset.tooLong);
    const reader = new FileReader();
    reader.onload = () => {
      refuse(false);
      edit("file", { name: file.name, content: reader.result.split("base64,")[1] ?? "" });
    };
    reader.onerror = () => (byId("file-message").textContent = `Cannot read ${file.name}.`);
    reader.readAsDataURL(file);
  }

  let replacesAll = false;
  const inEditor = (name, handle) =>
    document.addEventListener(name, (e) => e.target.id === "circuit-text" && handle(e), true);
  inEditor("beforeinput", ({ target }) => {
    replacesAll = target.selectionEnd - target.selectionStart === target.value.length;
  });
  inEditor("input", ({ inputType }) => {
    shown = null;
    number();
    mark(null);
    shade([]);
    // Pasting over everything starts a new circuit, with its own rates.
    if (inputType === "insertFromPaste") return send(replacesAll ? "paste" : "text");
    clearTimeout(typing);
    typing = setTimeout(() => send("text"), PAUSE);
    page().classList.add("typing");
  });
  inEditor("blur", () => typing && send("text"));
  inEditor("scroll", number);

  document.addEventListener("click", ({ target }) => {
    if (target.id === "circuit-open") {
      const chooser = Object.assign(document.createElement("input"), { type: "file" });
      chooser.onchange = () => load(chooser.files[0]);
      chooser.click();
    }
    if (target.id === "circuit-enlarge")
      target.setAttribute("aria-pressed", page().classList.toggle("enlarged"));
    if (target.closest("#circuit-gallery button")) {
      byId("gallery").open = false;
      byId("gallery").firstElementChild.focus();
      refuse(false);
    }
    // The tabs start at the foot of the window, where what they open could not be seen.
    if (target.closest("#circuit-show")?.getBoundingClientRect().top > innerHeight / 2)
      byId("details").scrollIntoView();
    if (target.dataset.line) select(Number(target.dataset.line));
    if (target.dataset.scroll) showRing(target);
    if (target.dataset.edit === "analyse") scrollTo(0, 0);
  });

  for (const name of ["dragover", "dragleave", "drop"])
    document.addEventListener(name, (event) => {
      if (!page() || page().hidden || !event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      page().classList.toggle("dropping", name === "dragover");
      if (name === "drop") load(event.dataTransfer.files[0]);
    });

  window.addEventListener("popstate", () => {
    typing = clearTimeout(typing);
    page().classList.remove("typing");
    refuse(false);
  });

  function markFaultyLine() {
    if (typing || byId("answer-live").dataset.state !== "final") return;
    const line = byId("answer-content").querySelector("[data-line]")?.dataset.line;
    mark(line);
    if (line && document.activeElement !== byId("text")) reveal(line);
  }

  // The chosen failing set's lines are shaded for as long as its list is in sight, and up to date.
  function markFailure() {
    const isCurrent = !typing && byId("failures-live").dataset.state === "final";
    const chosen = isCurrent && byId("failures-content").querySelector("[data-lines]");
    const lines = chosen ? chosen.dataset.lines.split(" ").map(Number) : [];
    shade(lines);
    if (!lines.length || document.activeElement === byId("text")) return;
    const height = parseFloat(getComputedStyle(byId("text")).lineHeight);
    const room = byId("text").clientHeight / height / 2 - 2;
    reveal(Math.min((lines[0] + lines.at(-1)) / 2, lines[0] + room));
  }

  function showRing(button) {
    const box = byId("marked-content").querySelector(".timeline");
    box.scrollLeft = button.dataset.scroll - box.clientWidth / 4;
  }

  // A large diagram takes longer to draw than the answer to compute, so it waits until it is seen.
  const sight = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) {
      if (!isIntersecting || target.src) continue;
      target.src = target.dataset.source;
      const first = target.closest(".live-body").querySelector("[data-scroll]");
      if (first) showRing(first);
    }
  });
  function awaitSight() {
    sight.disconnect();
    for (const image of byId("timeline").querySelectorAll("img")) sight.observe(image);
  }

  function showLargestShare() {
    const row = byId("budget-content").querySelector("[data-largest]");
    const box = row?.closest(".listing");
    box?.scrollTo(0, row.offsetTop - box.clientHeight / 2);
  }

  function start() {
    const states = { attributeFilter: ["data-state"] };
    new MutationObserver(markFaultyLine).observe(byId("answer-live"), states);
    new MutationObserver(awaitSight).observe(byId("timeline"), { childList: true, subtree: true });
    new MutationObserver(markFailure).observe(byId("failures-live"), states);
    new MutationObserver(showLargestShare).observe(byId("budget-live"), states);
    markFaultyLine();
    markFailure();
    awaitSight();
    showLargestShare();
  }

  document.addEventListener("props", start, { once: true });
  document.addEventListener("props", ({ detail }) =>
    follow(detail["circuit-editor"]["data-packed"]),
  );
})();
