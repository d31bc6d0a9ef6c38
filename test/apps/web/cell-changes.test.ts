import { describe, expect, it } from "vitest";
import { Engine } from "../../../src/apps/web/engine/engine.js";
import { lines } from "../../support/findings.js";
import { OFFICE } from "../../support/generators.js";

const FILES = {
  office: OFFICE,
  local: lines("Listen localhost:631|<Location />|  Order allow,deny|</Location>"),
  open: lines("Port 631|<Location />|  Order allow,deny|  Allow all|</Location>"),
  nested: lines("Port 631|<Location />|  Order allow,deny|  Allow 10.0.0.0/8|  Deny 10.9.0.0/16|</Location>"),
};
const AFTER = { can: ["open", "guarded"], cannot: ["closed"], password: ["guarded"] };

function cellIn(matrix, { who, column }) {
  return matrix.rows.find((row) => row.who === who)?.cells.find((cell) => cell.column === column);
}

describe.each(Object.entries(FILES))("the suggestions of the table for the %s file", (name, text) => {
  const engine = new Engine();
  engine.open("cupsd.conf", text, "debian-13");
  const snapshot = {
    text,
    cups: "debian-13",
    networks: ["172.16.5.0/24", "10.0.0.0/8", "10.9.0.0/16", "192.0.2.0/24", "192.0.2.0/28"],
  };
  const before = engine.matrix(snapshot);
  const cells = before.rows
    .slice(1)
    .flatMap(({ key, who }) =>
      ["print", "managePrinters", "changeConfig"].map((column) => ({ rowKey: key, who, column })),
    );

  it.each(cells)("change the cell $who / $column as they say", (cell) => {
    const { suggestions } = engine.path(snapshot, cell);
    const refusals = suggestions.filter(({ rewrite }) => !rewrite).map(({ remedies }) => remedies[0].message);
    const isDenied = name === "nested" && cell.who === "10.9.0.0/16" && cell.column === "managePrinters";
    expect(refusals).toEqual(isDenied ? [expect.stringContaining("Deny 10.9.0.0/16 wins")] : []);
    for (const { rewrite } of suggestions.filter((suggestion) => suggestion.rewrite)) {
      const after = engine.matrix({ ...snapshot, text: engine.rewrite(snapshot, rewrite).text });
      expect(AFTER[rewrite.outcome]).toContain(cellIn(after, cell).grade);
      const printing = { who: cell.who, column: "print" };
      if (cell.column !== "print" && cellIn(before, printing).grade === "open")
        expect(cellIn(after, printing).grade).toBe("open");
    }
  });
});
