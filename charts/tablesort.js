const head = event.target.closest('th');
if (!head) return;
const body = this.parentNode.tBodies[0], sign = head.ariaSort == 'ascending' ? -1 : 1;
const key = row => {
  const text = row.cells[head.cellIndex].textContent;
  const m = /^[[≈≤+ ]*(-?)(∞|\d[\d,]*\.?\d*(?:e-?\d+)?)(?:\/(\d+))?(?: ([µm])s$)?/.exec(text);
  return [!text, m ? (m[1] + m[2].replace('∞', 'Infinity').replace(/,/g, '')) / (m[3] || {m: 1e3, µ: 1e6}[m[4]] || 1) : NaN, text, row];
};
const rows = [...body.rows].map(key);
rows.sort((a, b) => a[0] - b[0] || isNaN(a[1]) - isNaN(b[1]) || sign * (a[1] - b[1] || a[2].localeCompare(b[2], 'en', {numeric: true})));
body.append(...rows.map(r => r[3]));
for (const other of this.rows[0].cells) {
  other.ariaSort = null;
  other.querySelector('small')?.remove();
}
head.ariaSort = sign > 0 ? 'ascending' : 'descending';
head.appendChild(document.createElement('small')).append(sign > 0 ? ' ▲' : ' ▼');
