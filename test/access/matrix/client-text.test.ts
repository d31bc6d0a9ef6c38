import { expect, it } from "vitest";
import { listClients } from "../../../src/access/matrix/classes/client-text.js";

const network = (address, isSingleAddress) => ({ kind: "network", address, isSingleAddress, source: "written" });

it.each([
  [{ kind: "everyone" }, "plain", "Any network address"],
  [{ kind: "everyone" }, "collective", "The network"],
  [{ kind: "everyone", family: 6 }, "member", "Any IPv6 client"],
  [{ kind: "others", family: 6 }, "expectation", "Any other IPv6 address"],
  [{ kind: "others" }, "collective", "The rest of the network"],
  [network("10.0.0.0/8", false), "member", "Any client in 10.0.0.0/8"],
  [network("10.0.0.1", true), "member", "The client 10.0.0.1"],
  [{ kind: "name", name: "desk.example" }, "plain", "desk.example"],
  [{ kind: "name", name: ".example" }, "member", "The client *.example"],
])("starts a sentence about %j in the style %s", (clients, style, expected) => {
  expect(listClients([clients], { style, startsSentence: true })).toBe(expected);
});
