// Keeps each live part of the page up to date. components/page/live.py is the other end.

(() => {
  const client = Math.random().toString(36).slice(2);
  const POLL_INTERVAL = 120;
  const parts = new Map();

  class Part {
    constructor(name) {
      // `key` sums up what should be shown. It is null while the part is out of sight.
      Object.assign(this, { name, key: null, query: "", settled: true });
      this.channel = new Channel(name, () => {
        const { key, query, drafted, repeat } = this;
        return !this.settled && { client, key, query, drafted, repeat };
      });
    }

    want(key, query) {
      if (key === this.key) return;
      const settled = key === null && this.settled;
      Object.assign(this, { key, query, settled, drafted: false, repeat: false });
      this.show("stale");
      this.channel.send();
    }

    receive(reply) {
      const request = this.channel.accept(reply);
      if (!request) return;
      if (request.key !== this.key || request.drafted !== this.drafted) return this.channel.send();
      this.settled = reply.state === "final" || reply.state === "error";
      this.drafted ||= reply.state === "draft";
      this.repeat = true;
      if (this.settled) this.show(this.key === null ? "stale" : reply.state, reply.text);
      else this.show(this.drafted ? "draft" : "stale", reply.text, reply.fraction);
      setTimeout(() => this.channel.send(), POLL_INTERVAL);
    }

    show(state, text = "", fraction = 0) {
      const element = document.getElementById(`${this.name}-live`);
      element.dataset.state = state;
      element.querySelector(".live-body").setAttribute("aria-busy", state === "stale");
      element.querySelector("[role=status]").textContent = text;
      element.querySelector("progress").value = fraction;
    }
  }

  window.dash_clientside ??= {};
  dash_clientside.live = {
    want(name, key, query) {
      if (!parts.has(name)) parts.set(name, new Part(name));
      parts.get(name).want(key, query);
    },
    receive(reply) {
      parts.get(reply.name).receive(reply);
    },
  };
})();
