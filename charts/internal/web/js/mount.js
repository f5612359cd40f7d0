// Replaces the static picture of a chart with the live one, and keeps that in step with its page.
import { prepare } from "./prepare.js";

/** @param {string} colour @returns {number[]} red, green, blue and perhaps alpha */
function channels(colour) {
  return (colour.match(/[\d.]+/g) ?? []).map(Number);
}

/**
 * Hosts announce their themes in many ways, but all write light text on a dark one.
 * @param {HTMLElement} host
 * @returns {{dark: boolean, paper: string | undefined}}
 */
function pageTheme(host) {
  const [r, g, b] = channels(getComputedStyle(host).color);
  const dark = 0.299 * r + 0.587 * g + 0.114 * b > 140;
  for (let element = host; element; element = element.parentElement) {
    const paper = getComputedStyle(element).backgroundColor;
    if (paper.startsWith("rgb(")) return { dark, paper };
  }
  return { dark, paper: undefined };
}

/**
 * @param {HTMLElement} parent
 * @param {string} tag
 * @param {string} css
 * @returns {HTMLElement}
 */
function add(parent, tag, css) {
  const element = parent.appendChild(document.createElement(tag));
  element.style.cssText = css;
  return element;
}

/**
 * Adds the slider over a chart's frames.
 * @param {HTMLElement} parent
 * @param {{frames: {stop: string}[], frame: number, slider: string}} steps
 * @param {(frame: number) => void} show
 */
function addSlider(parent, steps, show) {
  const row = add(parent, "div", "display:flex;align-items:center;gap:8px;padding:4px 16px 8px;font:13px Helvetica,Arial,sans-serif");
  const buttonCSS = "font:inherit;color:inherit;background:none;border:1px solid #8888;border-radius:4px;padding:2px 10px;cursor:pointer";
  const back = add(row, "button", buttonCSS);
  const slider = add(row, "input", "flex:1;min-width:0;width:auto;margin:0;accent-color:#2b8cc9");
  const forward = add(row, "button", buttonCSS);
  const label = add(row, "span", "min-width:9em;font-variant-numeric:tabular-nums");
  Object.assign(slider, { type: "range", min: 0, max: steps.frames.length - 1, value: steps.frame, ariaLabel: steps.slider });
  Object.assign(back, { type: "button", textContent: "‹", ariaLabel: `Previous ${steps.slider}` });
  Object.assign(forward, { type: "button", textContent: "›", ariaLabel: `Next ${steps.slider}` });
  const name = () => (label.textContent = `${steps.slider} ${steps.frames[slider.valueAsNumber].stop}`);
  const move = () => (name(), show(slider.valueAsNumber));
  slider.oninput = move;
  back.onclick = () => (slider.stepDown(), move());
  forward.onclick = () => (slider.stepUp(), move());
  // Notebooks take the arrow keys for moving between cells.
  slider.onkeydown = (event) => event.stopPropagation();
  name();
}

/**
 * Leaves the wheel to the page until the chart is clicked, so that scrolling past a graph does not zoom it.
 * @param {HTMLElement} frame
 */
function guardWheel(frame) {
  let engaged = false;
  frame.addEventListener("pointerdown", () => (engaged = true), true);
  frame.addEventListener("pointerleave", () => (engaged = false));
  for (const type of ["wheel", "mousewheel"]) {
    frame.addEventListener(type, (event) => engaged || event.ctrlKey || event.stopPropagation(), true);
  }
}

/** One chart on the page. It is drawn at its own size and scaled to fit, so that its labels never collide. */
class LiveChart {
  /** @param {any} echarts @param {HTMLElement} host */
  constructor(echarts, host) {
    this.echarts = echarts;
    this.host = host;
    this.spec = JSON.parse(host.querySelector("script[type='application/json']").textContent);
    const { width, height, option } = this.spec;
    // A grid track can shrink even in a table cell, such as nbconvert puts outputs in, where a set width cannot.
    this.box = add(host, "div", `display:grid;grid-template-columns:minmax(0,${width}px);max-width:${width}px`);
    this.box.className = "sgnb-live";
    this.frame = add(this.box, "div", `position:relative;overflow:hidden;aspect-ratio:${width}/${height}`);
    const scaler = add(this.frame, "div", "position:absolute;left:0;top:0;transform-origin:0 0");
    this.stage = add(scaler, "div", `width:${width}px;height:${height}px`);
    this.fit = () => this.frame.clientWidth && (scaler.style.transform = `scale(${Math.min(1, this.frame.clientWidth / width)})`);
    this.resizes = new ResizeObserver(this.fit);
    guardWheel(this.frame);
    if (option.sgnb?.frames) addSlider(this.box, option.sgnb, (step) => this.show(step));
    if (option.sgnb) this.frame.ondblclick = () => this.draw();
  }

  /** @returns {{dark: boolean, paper: string | undefined}} */
  theme() {
    const { scheme, option } = this.spec;
    return scheme ? { dark: scheme === "dark", paper: option.backgroundColor } : pageTheme(this.host);
  }

  /** @returns {any} */
  option() {
    const { dark, paper } = this.drawnIn;
    const colours = new Map();
    if (this.spec.option.sgnb) {
      if (dark) this.spec.dark.forEach(([light, replacement]) => colours.set(light, replacement));
      if (paper) colours.set(this.spec.dark[0][0], paper);
    }
    return prepare(this.spec.option, colours, this.step, this.echarts);
  }

  draw() {
    const { width, height, option, scripts } = this.spec;
    this.drawnIn = this.theme();
    this.rest();
    this.chart = this.echarts.init(this.stage, this.drawnIn.dark && !option.sgnb ? "dark" : null, { renderer: "svg", width, height });
    // Each bundle numbers its pictures from 0, and a page with two would clip one chart by another's outline.
    this.chart.getZr().painter._id += `-${Math.random().toString(36).slice(2)}`;
    this.host.sgnbChart = this.chart;
    this.chart.setOption(this.option());
    this.box.style.colorScheme = this.drawnIn.dark ? "dark" : "light";
    if (scripts) new Function("echarts", "chart", scripts.join(";\n"))(this.echarts, this.chart);
    this.fit();
    this.resizes.observe(this.frame);
  }

  /** @param {number} step */
  show(step) {
    this.step = step;
    const { title, series } = this.option();
    this.chart.setOption({ title, series: series.map(({ data, links }) => ({ data, links })) });
  }

  followPage() {
    if (!this.chart || JSON.stringify(this.theme()) !== JSON.stringify(this.drawnIn)) this.draw();
  }

  /** Lets go of ECharts, which would otherwise keep the element alive for ever. */
  rest() {
    this.resizes.disconnect();
    this.chart?.dispose();
    this.chart = undefined;
  }

  remove() {
    this.rest();
    this.box.remove();
  }
}

/**
 * Returns the function that brings a chart's element to life.
 * @param {object} echarts
 * @returns {(host: HTMLElement) => void}
 */
export function mounter(echarts) {
  // Held weakly: a notebook may take an output off the page and put it back, or drop it for good.
  /** @type {Set<WeakRef<HTMLElement>>} */
  const hosts = new Set();
  /** @type {WeakMap<HTMLElement, LiveChart>} */
  const charts = new WeakMap();
  const tend = () => {
    for (const ref of hosts) {
      const host = ref.deref();
      const live = host && charts.get(host);
      if (!live) hosts.delete(ref);
      else if (host.isConnected) live.followPage();
      else live.rest();
    }
  };
  // A theme's style sheet can arrive long after any event that announces it.
  setInterval(tend, 500);

  return (host) => {
    // A copied output brings along the markup of its live chart, but not the life.
    host.querySelector(".sgnb-live")?.remove();
    const picture = host.querySelector("img");
    let live;
    try {
      live = new LiveChart(echarts, host);
      live.draw();
    } catch (error) {
      live?.remove();
      picture.style.display = "";
      throw error;
    }
    charts.set(host, live);
    hosts.add(new WeakRef(host));
    picture.style.display = "none";
  };
}
