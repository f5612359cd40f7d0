// Turns the JSON of a chart into the option that ECharts is given.

const MARKER = "__f__";
// Only these keys may hold functions, so that no name or value is ever run.
const FUNCTION_KEYS = new Set([
  "formatter", "valueFormatter", "labelFormatter", "renderItem", "position", "onclick", "symbolSize", "color",
  "interval", "min", "max", "sort", "animationDelay", "animationDuration", "animationDelayUpdate", "animationDurationUpdate",
]);
const COLOUR_KEY = /color$|^fill$|^stroke$/i;

/**
 * Copies a JSON value, passing each string through change with the key that holds it.
 * @param {any} value
 * @param {(text: string, key: string) => any} change
 * @param {string} key
 * @returns {any}
 */
function mapStrings(value, change, key = "") {
  if (typeof value === "string") return change(value, key);
  if (Array.isArray(value)) return value.map((item) => mapStrings(item, change, key));
  if (value === null || typeof value !== "object") return value;
  return Object.fromEntries(Object.entries(value).map(([k, v]) => [k, mapStrings(v, change, k)]));
}

/** @param {string} text @returns {string} */
function escapeHTML(text) {
  return text.replace(/[&<>"']/g, (c) => `&#${c.charCodeAt(0)};`);
}

/**
 * The tooltip of our own plots, whose points are named by what they should say.
 * @param {any} params
 * @returns {string}
 */
function namesTooltip(params) {
  const lines = [params].flat().filter((p) => p.data && p.data.name).map((p) => p.marker + escapeHTML(p.data.name));
  return lines.join("<br>");
}

/** Gives an axis the ticks that the static picture has. @param {any} axis */
function setTicks(axis) {
  if (!axis.sgnbTicks) return;
  /** @type {{value: number, text: string}[]} */
  const ticks = axis.sgnbTicks;
  const customValues = ticks.map((tick) => tick.value);
  /** @param {number} value */
  const formatter = (value) => ticks.find((tick) => Math.abs(tick.value - value) <= 1e-15 * Math.abs(value))?.text ?? "";
  axis.axisTick = { ...axis.axisTick, customValues };
  axis.axisLabel = { formatter, ...axis.axisLabel, customValues };
}

/**
 * Puts one frame of a slider into option.
 * @param {any} option
 * @param {{caption: string, nodes?: object, links?: object, data?: any[][]}} frame
 */
function setFrame(option, frame) {
  const series = option.series[0];
  for (const [items, changes] of [[series.data, frame.nodes], [series.links, frame.links]]) {
    for (const [index, change] of Object.entries(changes ?? {})) {
      const item = items[index];
      if (!item) continue;
      for (const [part, values] of Object.entries(change)) item[part] = { ...item[part], ...values };
    }
  }
  frame.data?.forEach((data, i) => option.series[i] && (option.series[i].data = data));
  option.title.subtext = frame.caption;
}

/**
 * @param {any} source the option as JSON; it is not changed
 * @param {Map<string, string>} colours replacements for the theme
 * @param {number | undefined} frame the frame of a slider to show
 * @param {object} echarts
 * @returns {any}
 */
export function prepare(source, colours, frame, echarts) {
  const { sgnb: own, ...rest } = source;
  const framed = structuredClone(rest);
  if (frame !== undefined) setFrame(framed, own.frames[frame]);
  const option = mapStrings(framed, (text, key) => {
    if (FUNCTION_KEYS.has(key) && text.startsWith(MARKER) && text.endsWith(MARKER)) {
      return new Function("echarts", `return (${text.slice(MARKER.length, -MARKER.length)})`)(echarts);
    }
    return (COLOUR_KEY.test(key) && colours.get(text)) || text;
  });
  option.backgroundColor ??= "transparent";
  if (own?.namesAreTips) option.tooltip.formatter ??= namesTooltip;
  [option.xAxis ?? [], option.yAxis ?? []].flat().forEach(setTicks);
  return option;
}
