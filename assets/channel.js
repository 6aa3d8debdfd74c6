// Requests to one Dash callback, one at a time, so that replies cannot overtake each other.

class Channel {
  static PATIENCE = 5000; // Milliseconds without a reply before the user is told.
  static silent = new Set();

  // `compose` returns the next request, or nothing if there is nothing to ask.
  constructor(name, compose) {
    Object.assign(this, { name, compose, serial: 0, inFlight: null, watchdog: null });
  }

  send(patience = Channel.PATIENCE) {
    const request = !this.inFlight && this.compose();
    if (!request) return;
    this.inFlight = { ...request, serial: ++this.serial };
    this.watchdog = setTimeout(() => this.retry(patience * 1.5), patience);
    dash_clientside.set_props(`${this.name}-request`, { data: this.inFlight });
  }

  // Returns the request that `reply` answers, unless that one has been given up on.
  accept(reply) {
    if (reply.serial !== this.inFlight?.serial) return null;
    const request = this.inFlight;
    clearTimeout(this.watchdog);
    this.inFlight = null;
    this.setSilent(false);
    return request;
  }

  retry(patience) {
    this.inFlight = null;
    this.send(patience);
    this.setSilent(this.inFlight !== null);
  }

  setSilent(silent) {
    Channel.silent[silent ? "add" : "delete"](this.name);
    document.body.classList.toggle("offline", Channel.silent.size > 0);
    document.getElementById("server-message").textContent = Channel.silent.size
      ? "The server is not answering, so what is shown may not match the controls. Still trying."
      : "";
  }
}
