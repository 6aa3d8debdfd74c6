// Sends the user's edits to the server, and applies its replies to the controls and the URL.
// components/page/state.py is the other end.

(() => {
  const ONE_GESTURE = 800; // Milliseconds. Moves of one slider this close share a history entry.
  const LONGEST_UPLOAD = 100000; // Base-64 characters: enough for the server to see "too large".

  let query = ""; // The last view that the server accepted, or a link that it has yet to see.
  let newLink = false;
  let edits = []; // Not sent yet.
  let sent = []; // Sent, and not answered yet.
  let lastEntry = { name: null, time: 0 };
  const shown = new Map(); // "id.prop" -> JSON, to tell a user's change from our own.

  const channel = new Channel("state", () => {
    sent = sent.concat(edits.splice(0));
    return (newLink || sent.length > 0) && { query, edits: sent };
  });

  function edit(name, value) {
    if (edits.at(-1)?.[0] === name) edits.pop();
    edits.push([name, value]);
    channel.send();
  }

  function openLink() {
    [query, newLink, edits, sent] = [location.search.slice(1), true, [], []];
    channel.send();
  }

  function isNew(key, value) {
    const json = JSON.stringify(value);
    return shown.get(key) !== json && Boolean(shown.set(key, json));
  }

  function record(reply, request) {
    const name = request.edits.at(-1)?.[0];
    const url = location.pathname + (reply.query ? `?${reply.query}` : "");
    const sameGesture =
      /slider|network/.test(name) && name === lastEntry.name && Date.now() - lastEntry.time < ONE_GESTURE;
    if (name && reply.query === request.query) return;
    history[!name || sameGesture ? "replaceState" : "pushState"](null, "", url);
    lastEntry = { name, time: Date.now() };
  }

  function showProps(props) {
    for (const [id, values] of Object.entries(props)) {
      const changed = Object.entries(values).filter(([prop, value]) => isNew(`${id}.${prop}`, value));
      if (changed.length) dash_clientside.set_props(id, Object.fromEntries(changed));
    }
  }

  function showMessages(messages) {
    for (const element of document.querySelectorAll(".message:not(#server-message)")) {
      const name = element.id.replace(/-message$/, "");
      element.textContent = messages[name] ?? "";
      document.querySelector(`input#${name}`)?.setAttribute("aria-invalid", name in messages);
    }
  }

  window.addEventListener("popstate", openLink);
  document.addEventListener("click", (event) => {
    const button = event.target.closest("[data-edit]");
    if (button) edit(button.dataset.edit, button.dataset.value ?? null);
  });

  window.dash_clientside ??= {};
  dash_clientside.state = {
    edit,
    query: () => query,
    start() {
      setTimeout(openLink);
    },
    controlChanged() {
      for (const { prop_id: key, value } of dash_clientside.callback_context.triggered) {
        if (shown.has(key) && isNew(key, value)) edit(key.replace(/\.value$/, ""), value);
      }
    },
    uploaded(contents) {
      if (!contents) return;
      edit("noise", (contents.split(",")[1] ?? "").slice(0, LONGEST_UPLOAD));
      dash_clientside.set_props("noise-upload", { contents: null }); // So that it can come again.
    },
    receive(reply) {
      const request = channel.accept(reply);
      if (!request) return;
      if (request.query !== query) return channel.send(); // The user has gone back or forward.
      [query, newLink, sent] = [reply.query, false, []];
      for (const [name, key] of Object.entries(reply.parts)) dash_clientside.live.want(name, key, query);
      record(reply, request);
      showMessages(reply.messages);
      if (edits.length === 0) showProps(reply.props); // Never pull a control from under the user.
      dash_clientside.maps.select(reply.selection);
      channel.send();
    },
  };
})();
