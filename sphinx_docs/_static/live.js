// Runs a page's examples with Thebe, on the Jupyter server of scripts/serve_manual.py.
// Before the click, this requests nothing.
"use strict";

const isServed = location.protocol === "http:" && location.pathname.startsWith("/manual/");
const HOW_TO_SERVE = "This needs Sage: run scripts/manual, and use the page that it opens.";
const READY = "Sage is ready. Shift+Enter runs an example.";
const STOPPED = "Sage has stopped, and its variables are lost.";
// For a progress bar that is a widget, Thebe would load further scripts from the internet.
const TEXT_BARS = "import tqdm.auto; tqdm.auto.tqdm = tqdm.tqdm";

function load(tag, attributes) {
  return new Promise((onload, reject) => {
    const onerror = () => reject(new Error("Thebe did not load. It needs npm, or the internet."));
    const element = Object.assign(document.createElement(tag), attributes, { onload, onerror });
    document.head.append(element);
  });
}

async function findServer() {
  const response = isServed && (await fetch("/api/status").catch(() => null));
  if (!response?.ok) throw new Error(HOW_TO_SERVE);
}

// Replaces each printed example by its cells. A figure becomes the output of the last one.
function showCells() {
  for (const template of document.querySelectorAll("template.live-cells")) {
    const figure = template.nextElementSibling;
    if (figure?.matches("img")) template.content.lastChild.append(figure);
    template.previousElementSibling.replaceWith(template.content);
  }
}

// A cell of Thebe, and what the page says about it.
class Example {
  constructor(cell, copyButton) {
    const box = document.querySelector(`[data-thebe-id="${cell.id}"]`);
    this.output = box.nextElementSibling;
    this.execute = cell.execute.bind(cell);
    // The examples of one function share their variables, and so do the others on the page.
    this.group = box.closest("dl.py");
    this.isSlow = "slow" in this.output.dataset;
    this.mayRaise = "raises" in this.output.dataset;
    box.appendChild(copyButton.cloneNode(true)).onclick = (event) => {
      event.stopPropagation(); // sphinx-copybutton would look for the printed example.
      navigator.clipboard.writeText(cell.source);
    };
  }

  // Returns whether it ran as it does in the manual: to its end, or to the error that it shows.
  async run() {
    const result = await this.execute();
    await MathJax.typesetPromise([this.output]); // Sage's tables have formulas.
    return result !== null && (this.mayRaise || !result.error);
  }
}

class LivePage {
  constructor(bar) {
    [this.button, this.status] = ["button", "span"].map((tag) => bar.querySelector(tag));
    this.bar = bar;
    this.queue = Promise.resolve();
    this.button.onclick = () => (this.session ? this.interrupt() : this.start());
    addEventListener("pagehide", () => this.session?.shutdown());
  }

  show(message, label = this.button.textContent) {
    this.status.textContent = message;
    this.button.textContent = label;
    this.button.disabled = false;
  }

  async start() {
    this.show("Starting Sage…");
    this.button.disabled = true;
    try {
      await findServer();
      if (!this.examples) await this.makeCells();
      await this.startSession();
      this.show(READY, "Interrupt");
    } catch (error) {
      this.stop(`Sage did not start. ${error.message ?? error}`);
    }
  }

  async makeCells() {
    await load("link", { rel: "stylesheet", href: "/thebe/thebe.css" });
    await load("script", { src: "/thebe/index.js" });
    const copyButton = document.querySelector(".copybtn");
    showCells();
    ({ server: this.server, notebook: this.notebook } = await thebe.bootstrap({
      useBinder: false,
      requestKernel: false,
      // The server's cookie stands for the token. With keepalive, a request outlives the page.
      serverSettings: { baseUrl: location.origin, token: "", init: { keepalive: true } },
      mathjaxUrl: "", // Thebe's MathJax would clash with the manual's.
      codeMirrorConfig: { lineNumbers: false },
      mountRunAllButton: false,
      mountRestartButton: false,
      mountRestartAllButton: false,
    }));
    this.examples = this.notebook.cells.map((cell) => {
      const example = new Example(cell, copyButton);
      cell.execute = () => (this.queue = this.queue.then(() => this.run(example)));
      return example;
    });
    this.bar.classList.add("is-live");
  }

  async startSession() {
    await this.server.ready;
    // Pages with one path would share a kernel.
    const options = { kernelName: "sagemath", path: `/${crypto.randomUUID()}.ipynb` };
    const session = await this.server.startNewSession(this.notebook.rendermime, options);
    const { kernel } = (this.session = session);
    const lost = new Promise((resolve) => {
      kernel.statusChanged.connect((_, status) => /restarting|dead/.test(status) && resolve());
      kernel.connectionStatusChanged.connect((_, status) => status !== "connected" && resolve());
    });
    const ready = kernel.requestExecute({ code: TEXT_BARS, silent: true }).done;
    if (!(await Promise.race([ready, lost]))) throw new Error("Its terminal may say why.");
    lost.then(() => this.session === session && this.stop(STOPPED));
    this.notebook.attachSession(session);
  }

  stop(message) {
    const session = this.session;
    this.session = this.last = null;
    this.queue = Promise.resolve();
    session?.shutdown().catch(() => {}); // The server may be gone.
    session?.kernel?.dispose();
    this.show(message, this.examples ? "Start Sage again" : undefined);
  }

  interrupt() {
    this.isInterrupted = true;
    this.session.kernel.interrupt();
  }

  // The variables must be those that the examples above leave, and not those of one below.
  neededFor(example) {
    const group = this.examples.filter((other) => other.group === example.group);
    const [last, end] = [group.indexOf(this.last), group.indexOf(example)];
    return group.slice(last <= end ? last + 1 : 0, end).filter((other) => !other.isSlow);
  }

  async run(example) {
    const session = this.session;
    if (!session) return;
    const needed = this.neededFor(example);
    const above = needed.length === 1 ? "the example above" : `the ${needed.length} examples above`;
    this.isInterrupted = false;
    this.show(needed.length ? `Running ${above} first…` : "Running…");
    for (const other of needed) {
      if ((await other.run()) && !this.isInterrupted) continue;
      this.last = null;
      other.output.scrollIntoView({ block: "center" });
      if (this.session === session) this.show("An example above has stopped. It is needed first.");
      return;
    }
    await example.run();
    if (this.session !== session) return;
    this.last = example;
    this.show(needed.length ? `Sage is ready. It ran ${above} first.` : READY);
  }
}

for (const bar of document.querySelectorAll(".live-bar")) {
  new LivePage(bar);
  const download = bar.querySelector("a");
  if (isServed && download) {
    const link = { href: `/notebooks/${download.download}`, textContent: "Open in Jupyter" };
    download.after(Object.assign(document.createElement("a"), link));
  }
}
