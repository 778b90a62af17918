// Keeps a phone's answers until the server has acknowledged them, through reloads and outages.
const RETRY_MS = 1500;
const TIMEOUT_MS = 6000;
const PAUSE_MS = 150;

class Refusal extends Error {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

class Connection {
  // `assisted` is set when the facilitator answers for someone: their number, or "new".
  constructor(code, assisted, onChange) {
    Object.assign(this, { code, assisted, onChange, state: null, busy: false, trouble: "" });
    this.key = `room:${code}${assisted ? ":assisted" : ""}`;
    this.kept = this.recall();
    if (!this.kept.token || assisted === "new") {
      const bytes = crypto.getRandomValues(new Uint8Array(16));
      this.kept = { token: [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("") };
    }
    if (assisted && this.kept.number !== assisted) this.kept = { token: this.kept.token, number: assisted };
    this.store();
  }

  // Storage can be forbidden, so the token is in a cookie too.
  recall() {
    const token = document.cookie.match(`(?:^|; )token-${this.code}=(\\w+)`)?.[1];
    try {
      return JSON.parse(this.storage().getItem(this.key)) ?? (this.assisted ? {} : { token });
    } catch {
      return this.assisted ? {} : { token };
    }
  }

  storage() {
    return this.assisted ? sessionStorage : localStorage;
  }

  store() {
    if (!this.assisted) {
      document.cookie = `token-${this.code}=${this.kept.token}; path=/join; max-age=2592000; SameSite=Lax`;
    }
    try { this.storage().setItem(this.key, JSON.stringify(this.kept)); } catch { /* see recall */ }
  }

  async call(method, path, body) {
    const headers = { "Content-Type": "application/json", "X-Token": this.kept.token };
    if (this.assisted && this.assisted !== "new") headers["X-Assisted"] = this.assisted;
    const giveUp = new AbortController();
    const timer = setTimeout(() => giveUp.abort(), TIMEOUT_MS);
    try {
      const options = { method, headers, body: JSON.stringify(body), signal: giveUp.signal, cache: "no-store" };
      const reply = await fetch(`/api/rooms/${this.code}${path}?brief`, options);
      if (!reply.ok) throw new Refusal((await reply.text()).slice(0, 300), reply.status);
      return await reply.json();
    } finally {
      clearTimeout(timer);
    }
  }

  take(state) {
    if (!this.state || state.revision >= this.state.revision) this.state = state;
  }

  async join(name, sector, unique) {
    this.take(await this.call("POST", "/participants", { name, sector, unique, assisted: Boolean(this.assisted) }));
    if (this.assisted) {
      this.kept.number = this.assisted = String(this.state.you.number);
      this.store();
      history.replaceState(null, "", `?assisted=${this.assisted}`);
    }
  }

  // `kind` is "answer" or "vote". A change that is not yet saved stands in for the saved one.
  current(kind) {
    return this.kept[kind] ?? this.state[kind];
  }

  change(kind, content) {
    const sequence = Math.max(Date.now(), (this.current(kind)?.sequence ?? 0) + 1);
    this.kept[kind] = { ...content, sequence };
    this.store();
    this.onChange();
    this.sync();
  }

  waiting() {
    return ["answer", "vote"].filter((kind) => this.kept[kind]);
  }

  // What can be sent now. An answer that missed its round is kept, and goes in with the next.
  due() {
    const kind = { round: "answer", vote: "vote" }[this.state.phase];
    const change = this.kept[kind];
    if (!change || change.sequence === this.rejected) return null;
    if (kind === "answer") return [kind, { ...change, round: this.state.round }];
    const listed = this.state.ballot.map(([rule]) => rule);
    const ratings = Object.entries(change.ratings).filter(([rule]) => listed.includes(rule));
    return [kind, { ...change, ratings: Object.fromEntries(ratings) }];
  }

  async sync() {
    if (this.busy) return;
    this.busy = true;
    clearTimeout(this.timer);
    const [kind, change] = this.due() ?? [];
    let wait = 1000 * this.state.poll;
    try {
      this.take(await (kind ? this.call("PUT", `/${kind}`, change) : this.call("GET", "/state")));
      for (const each of this.waiting()) {
        if (this.state[each]?.sequence >= this.kept[each].sequence) delete this.kept[each];
      }
      if (!this.kept.answer || this.kept.answer.sequence !== this.rejected) this.trouble = "";
      this.store();
      if (this.due()) wait = PAUSE_MS;
    } catch (error) {
      const refused = error instanceof Refusal && error.status !== 502;
      this.trouble = refused ? error.message : tr("No connection. Trying again…");
      if (error.status === 400) this.rejected = change?.sequence;
      if (error.status === 409) await this.call("GET", "/state").then((state) => this.take(state), () => {});
      wait = error.status === 404 ? 20 * RETRY_MS : RETRY_MS;
    }
    this.onChange();
    await new Promise((done) => setTimeout(done, PAUSE_MS));
    this.busy = false;
    this.timer = setTimeout(() => this.sync(), this.due() && !this.trouble ? 0 : wait);
  }
}
