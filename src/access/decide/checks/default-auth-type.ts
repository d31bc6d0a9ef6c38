import { effectiveValue } from "../../../config/model/settings/effective.js";
import type { Server } from "../server/server.js";
import type { AssumeUnknown } from "./verdict.js";

/** The type that AuthType Default stands for. cupsdDefaultAuthType turns Auto into whatever the machine is set up for. */
export function resolveDefaultAuthType({ defaultAuthType, model }: Server, assume: AssumeUnknown): string {
  if (defaultAuthType !== "Auto") return defaultAuthType;
  if (effectiveValue(model, "OAuthServer")) return "Bearer";
  return assume("kerberos") ? "Negotiate" : "Basic";
}
