// Keeps each live part of the page up to date. components/shared/page/live.py is the other end.

(() => {
  const client = Math.random().toString(36).slice(2);
  const GRACE = 250; // Stale content is dimmed after this long. Any sooner, and it would flicker.
  const parts = new Map();

  class Part {
    constructor(name) {
      // `key` sums up what should be shown. It is null while the part is out of sight.
      Object.assign(this, { name, key: null, query: "", settled: true });
      this.channel = new Channel(
        name,
        () => this.compose(),
        (...answer) => this.receive(...answer),
      );
    }

    want(key, query) {
      if (key === this.key) return;
      const settled = key === null && this.settled;
      Object.assign(this, { key, query, settled, drafted: 0, repeat: false });
      const answered = this.channel.send();
      this.show("stale");
      return answered;
    }

    compose() {
      const { key, query, drafted, repeat } = this;
      return !this.settled && { client, key, query, drafted, repeat };
    }

    receive(reply, request) {
      // While a slider moves, a result that is just behind it is shown, and stays marked as stale.
      if (reply.html !== undefined) this.fill(reply.html);
      if (reply.figures) dash_clientside.maps.draw(reply.figures);
      if (reply.file) dash_clientside.downloads.save(reply.file);
      if (request.key !== this.key || request.drafted !== this.drafted) return this.channel.send();
      this.settled = reply.state === "final" || reply.state === "error";
      this.drafted = reply.drafted ?? this.drafted;
      this.repeat = reply.state === "working";
      if (this.settled) this.show(this.key === null ? "stale" : reply.state, reply.text);
      else this.show(this.drafted ? "draft" : "stale", reply.text, reply.fraction);
      setTimeout(() => this.channel.send(), 1000 * (reply.pause ?? 0));
    }

    fill(html) {
      const body = document.getElementById(`${this.name}-content`);
      const wasOpen = [...body.querySelectorAll("details")].map((fold) => fold.open);
      // What has a `data-key` keeps the focus, and its place if it scrolls.
      const keyed = () => [...body.querySelectorAll("[data-key]")];
      const focused = body.contains(document.activeElement) && document.activeElement.dataset.key;
      const places = new Map(keyed().map((x) => [x.dataset.key, [x.scrollLeft, x.scrollTop]]));
      body.innerHTML = html;
      for (const element of keyed()) {
        const place = places.get(element.dataset.key);
        if (place?.some(Boolean)) element.scrollTo(...place);
        if (element.dataset.key === focused) element.focus({ preventScroll: true });
      }
      body.querySelectorAll("details").forEach((fold, index) => (fold.open = wasOpen[index]));
    }

    show(state, text = "", fraction = 0) {
      const element = document.getElementById(`${this.name}-live`);
      element.dataset.state = state;
      if (state === "stale") {
        this.dimming ??= setTimeout(() => element.classList.add("late"), GRACE);
      } else {
        this.dimming = clearTimeout(this.dimming);
        element.classList.remove("late");
      }
      element.querySelector(".live-body").setAttribute("aria-busy", state === "stale");
      element.querySelector("[role=status]").textContent = text;
      element.querySelector("progress").value = fraction;
    }
  }

  window.dash_clientside ??= {};
  dash_clientside.live = {
    // Resolves once the server has first answered.
    want(name, key, query) {
      if (!parts.has(name)) parts.set(name, new Part(name));
      return parts.get(name).want(key, query);
    },
  };
})();
