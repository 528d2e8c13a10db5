// Sorts and searches the table of estimates. The rest of the page needs no script.
"use strict";
(() => {
  const table = document.querySelector("#estimates table");
  if (!table) return;
  const [find, found, more] = ["find", "found", "more"].map((id) => document.getElementById(id));
  const original = [...table.tBodies[0].rows];
  const step = original.filter((row) => !row.hidden).length;
  let rows = original;
  let limit = step;

  function show() {
    const wanted = find ? find.value.trim().toLowerCase() : "";
    const has = (cell) => cell.textContent.toLowerCase().includes(wanted);
    const matches = rows.filter((row) => has(row.cells[0]) || has(row.cells[1]));
    const shown = matches.slice(0, limit);
    for (const row of shown) row.hidden = false;
    table.tBodies[0].replaceChildren(...shown);
    if (!find) return;
    found.value = `Showing ${shown.length.toLocaleString("en")} of ${matches.length.toLocaleString("en")}`;
    more.hidden = shown.length === matches.length;
  }

  const names = new Intl.Collator("en", { numeric: true });
  const number = (text) => Number(text.replaceAll(",", "").replace("\u2212", "-").replace("Inf", "Infinity"));

  // A title goes from rising to falling, and then back to the page's own order. NA stays last.
  function sort(title) {
    const column = title.cellIndex;
    const next = { ascending: "descending", descending: "none" }[title.ariaSort] ?? "ascending";
    for (const other of table.tHead.rows[0].cells) other.ariaSort = other === title ? next : "none";
    const sign = { ascending: 1, descending: -1, none: 0 }[next];
    const keyed = original.map((row) => ({ row, text: row.cells[column].textContent }));
    for (const entry of keyed) entry.value = number(entry.text);
    const compare = (a, b) =>
      column < 2 ? sign * names.compare(a.text, b.text) : isNaN(a.value) - isNaN(b.value) || sign * (a.value - b.value);
    rows = sign === 0 ? original : keyed.sort(compare).map((entry) => entry.row);
    show();
  }

  for (const title of table.tHead.rows[0].cells) {
    title.tabIndex = 0;
    title.onclick = () => sort(title);
    title.onkeydown = (event) => event.key === "Enter" && sort(title);
  }
  if (!find) return;
  find.oninput = () => {
    limit = step;
    show();
  };
  more.onclick = () => {
    limit *= 5;
    show();
  };
})();
