import { describe, expect, it } from "vitest";
import { readNetworkField } from "../../../src/apps/web/engine/network-field.js";

describe("the field for another network", () => {
  it.each([
    ["10.1.0.0/16", "10.1.0.0/16"],
    ["10.1.0.0/255.255.0.0", "10.1.0.0/16"],
    ["10.1.2.128 255.255.255.128", "10.1.2.128/25"],
    ["10.1.2.3", "10.1.2.3"],
    ["2001:db8::/32", "[2001:db8::]/32"],
  ])("reads %s as %s", (text, network) => {
    expect(readNetworkField(text)).toBe(network);
  });

  it.each([
    ["10.1.0.0/255.0.255.0", "is not a network"],
    ["10.1.0.0/33", "is not a network"],
    ["10.1.0.0/", "is not a network"],
    ["10.1/16", "is not a network"],
    ["2001:db8::/255.255.0.0", "is not a network"],
    ["10.1.2.3/255.255.0.0", "Did you mean 10.1.0.0/16?"],
    ["127.0.0.1", "is this machine"],
  ])("refuses %s", (text, reason) => {
    expect(() => readNetworkField(text)).toThrow(reason);
  });
});
