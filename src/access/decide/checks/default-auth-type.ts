import type { Server } from "../server/server.js";
import type { AssumeUnknown } from "./verdict.js";

/** The type that AuthType Default stands for. cupsdDefaultAuthType turns Auto into whatever the machine is set up for. */
export function resolveDefaultAuthType({ defaultAuthType, hasOAuthServer }: Server, assume: AssumeUnknown): string {
  if (defaultAuthType !== "Auto") return defaultAuthType;
  if (hasOAuthServer) return "Bearer";
  return assume("kerberos") ? "Negotiate" : "Basic";
}
