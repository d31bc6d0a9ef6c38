import { expect, it } from "vitest";
import { lint } from "../../../src/index.js";
import { lines } from "../../support/findings.js";

const POLICY = "<Policy default>|<Limit Cancel-Job>|</Limit>|<Limit All>|Require user @SYSTEM|</Limit>|</Policy>";
const location = (path, body) => `<Location ${path}>|Order allow,deny|${body}|</Location>`;

function openCancelWith(...locations) {
  const { diagnostics } = lint(lines(["Port 631", ...locations, POLICY].join("|")));
  return diagnostics.find(({ rule }) => rule === "open-cancel");
}

it("shows the route that is open to the most clients, even if it needs TLS", () => {
  const { request } = openCancelWith(
    location("/", "Allow 10.0.0.0/24"),
    location("/jobs", "Allow all|Encryption Required"),
  );
  expect(request).toMatchObject({ path: "/jobs", tls: true });
});

it("of routes that are open to the same clients, shows one that needs no TLS", () => {
  const { request } = openCancelWith(location("/", "Allow all|Encryption Required"), location("/jobs", "Allow all"));
  expect(request.path).toBe("/jobs");
  expect(request.tls).toBeFalsy();
});
