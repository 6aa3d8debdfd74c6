// Requests to one of the server's routes, one at a time, so that replies cannot overtake each other.

class Channel {
  static RETRY_INTERVAL = 2000;
  static failing = new Set();

  // `compose` returns the next request, or false if there is nothing to ask.
  constructor(route, compose, receive) {
    Object.assign(this, { route, compose, receive, busy: false });
  }

  async send() {
    if (this.busy) return;
    const request = this.compose();
    if (!request) return this.setFailing(false);
    this.busy = true;
    const reply = await this.post(request).catch(() => null);
    this.busy = false;
    this.setFailing(!reply);
    if (reply) this.receive(reply, request);
    else setTimeout(() => this.send(), Channel.RETRY_INTERVAL);
  }

  async post(request) {
    const headers = { "Content-Type": "application/json" };
    const response = await fetch(`${document.documentElement.dataset.root}_page/${this.route}`, {
      method: "POST",
      headers,
      body: JSON.stringify(request),
    });
    return response.ok ? response.json() : null;
  }

  setFailing(failing) {
    if (failing === Channel.failing.has(this)) return;
    Channel.failing[failing ? "add" : "delete"](this);
    document.body.classList.toggle("offline", Channel.failing.size > 0);
    document.getElementById("server-message").textContent = Channel.failing.size
      ? "The server is not answering, so what is shown may not match the controls. Still trying."
      : "";
  }
}
