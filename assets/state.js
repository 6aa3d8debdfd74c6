// Sends the user's edits to the server, and applies its replies to the controls and the URL.
// components/site/state.py is the other end.

(() => {
  const HEAD_START = 200; // Milliseconds.
  const LONGEST_UPLOAD = 100000; // Base-64 characters: enough for the server to see "too large".

  let query = ""; // The last view that the server accepted, or a link that it has yet to see.
  let latest = null; // The server's last reply.
  let applied = null; // The last that the controls and the URL have caught up with.
  let newLink = false;
  let edits = []; // Not sent yet.
  let sent = []; // Sent, and not answered yet.
  let presses = 0;
  let lastGesture = null; // The one that made the current history entry.
  const gestures = new WeakMap(); // Edit -> the drag or the run of keys that it is part of, if any.
  const shown = new Map(); // "id.prop" -> JSON, to tell a user's change from our own.

  const pause = (time) => new Promise((resolve) => setTimeout(resolve, time));
  const painted = () => new Promise(requestAnimationFrame).then(() => pause(0));
  const isIdle = () =>
    !newLink && edits.length + sent.length === 0 && latest !== null && applied === latest;
  const channel = new Channel("state", compose, receive);

  function compose() {
    sent = sent.concat(edits.splice(0));
    return (newLink || sent.length > 0) && { query, edits: sent };
  }

  async function receive(reply, request) {
    if (request.edits !== sent) return channel.send(); // The user has gone back or forward.
    [latest, query, newLink, sent] = [reply, reply.query, false, []];
    const { verdict, ...parts } = reply.parts;
    const answers = Object.entries(parts).map(([name, key]) =>
      dash_clientside.live.want(name, key, query),
    );
    dash_clientside.maps.select(reply.selections);
    showMessages(reply.messages);
    channel.send();

    // Updating the controls and the URL is slow, so it waits for what the user is watching.
    const name = request.edits.at(-1)?.[0] ?? "";
    if (name.endsWith("point"))
      await Promise.race([Promise.all(answers), pause(HEAD_START)]).then(painted);
    if (query === reply.query) dash_clientside.live.want("verdict", verdict, query);
    if (name.endsWith("-slider")) {
      const box = document.getElementById(name.replace("-slider", ""));
      box.value = reply.props[box.id]?.value ?? box.value;
      await pause(HEAD_START);
    }
    if (reply !== latest || newLink) return;
    record(request.edits.at(-1), reply.link);
    if (edits.length + sent.length === 0) showProps(reply.props); // Never from under the user.
    applied = reply;
  }

  function edit(name, value) {
    if (edits.at(-1)?.[0] === name && !name.endsWith("toggle")) edits.pop();
    edits.push([name, value]);
    if (/slider|network|text/.test(name)) gestures.set(edits.at(-1), `${name} ${presses}`);
    channel.send();
  }

  function openLink() {
    [query, newLink, edits, sent] = [history.state?.query ?? location.search.slice(1), true, [], []];
    channel.send();
  }

  function isNew(key, value) {
    const json = JSON.stringify(value);
    return shown.get(key) !== json && Boolean(shown.set(key, json));
  }

  // Puts the link in the address bar. `cause` is the edit that led to it, if it was not a link.
  // The entry holds the whole query, so that going back restores a circuit too long for a link.
  function record(cause, link) {
    if (query === history.state?.query) return;
    const gesture = gestures.get(cause) ?? null;
    const replaces = !cause || (gesture !== null && gesture === lastGesture);
    const address = location.pathname + (link ? `?${link}` : "");
    history[replaces ? "replaceState" : "pushState"]({ query }, "", address);
    lastGesture = gesture;
  }

  function showProps(props) {
    for (const [id, values] of Object.entries(props)) {
      const fresh = Object.entries(values).filter(([prop, value]) => isNew(`${id}.${prop}`, value));
      if (fresh.length) dash_clientside.set_props(id, Object.fromEntries(fresh));
    }
    document.dispatchEvent(new CustomEvent("props", { detail: props }));
  }

  function showMessages(messages) {
    for (const element of document.querySelectorAll(".message:not(#server-message)")) {
      const name = element.id.replace(/-message$/, "");
      element.textContent = (messages[name] ?? "").replaceAll(" %", "\u00a0%");
      document.querySelector(`input#${name}`)?.setAttribute("aria-invalid", name in messages);
    }
  }

  function changed(key, value) {
    if (shown.has(key) && isNew(key, value)) edit(key.replace(/\.value$/, ""), value);
  }

  window.addEventListener("popstate", openLink);
  for (const name of ["pointerdown", "popstate"])
    window.addEventListener(name, () => presses++, true);
  // Dash reports a box a moment after it is left: too late for the button that was pressed next.
  document.addEventListener(
    "change",
    ({ target }) => target.type === "text" && changed(`${target.id}.value`, target.value),
  );
  document.addEventListener("click", (event) => {
    const button = event.target.closest("[data-edit]");
    if (button) edit(button.dataset.edit, button.dataset.value ?? null);
  });

  window.dash_clientside ??= {};
  dash_clientside.state = {
    edit,
    isIdle,
    // Resolves to the query, once every edit so far is in it.
    async query() {
      while (!isIdle()) await pause(20);
      return query;
    },
    start() {
      setTimeout(dash_clientside.help.start);
      setTimeout(openLink);
    },
    controlChanged() {
      for (const { prop_id, value } of dash_clientside.callback_context.triggered)
        changed(prop_id, value);
    },
    uploaded(contents) {
      if (!contents) return;
      edit("noise", (contents.split(",")[1] ?? "").slice(0, LONGEST_UPLOAD));
      dash_clientside.set_props("noise-upload", { contents: null }); // So that it can come again.
    },
  };
})();
