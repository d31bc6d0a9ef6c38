import { uniqueBy } from "../../../util/collections.js";
import { type Definition, findDirective } from "../../catalog/directives/definitions.js";
import { endpointsOf, readListener } from "../../values/listener.js";
import type { ListenerSocket, Model, ParsedEntry, StartupFacts } from "../model.js";
import type { Statement } from "../statements.js";

function systemdSockets(model: Model, { sockets }: StartupFacts): ListenerSocket[] {
  const definition = findDirective("Listen", model.release) as Definition;
  return sockets.flatMap(({ listen, document, line }) => {
    const { value } = readListener(listen, definition.name);
    const node = document.lines[line - 1];
    if (value?.kind !== "listener" || !node) return [];
    const statement: Statement = {
      keyword: "ListenStream",
      value: listen,
      document,
      node,
      block: null,
      valueStart: null,
    };
    const entry: ParsedEntry = { statement, section: model.top, definition, value, issues: [] };
    // service_add_listener uses TLS on port 443 only.
    return endpointsOf(value.value).map(
      (endpoint): ListenerSocket => ({
        ...endpoint,
        tls: endpoint.port === 443,
        entry,
        fromSystemd: true,
      }),
    );
  });
}

function resolveHostName(socket: ListenerSocket, { hosts }: StartupFacts): ListenerSocket[] {
  const { host: name, port, family, scope } = socket;
  const addresses = family === null && scope === "network" ? hosts.get(name) : undefined;
  const endpoints = addresses?.flatMap((host) => endpointsOf({ type: "tcp", host, port }));
  return endpoints?.map((endpoint) => ({ ...socket, ...endpoint, name })) ?? [socket];
}

/**
 * Adjusts the listeners to the machine: resolves host names, and adds the sockets from systemd. A Listen line for the
 * address of such a socket takes its place.
 */
export function applyStartupFacts(model: Model, start: StartupFacts): void {
  const own = model.listeners.flatMap((socket) => resolveHostName(socket, start));
  const handed = systemdSockets(model, start).map((socket) => {
    const line = own.find(({ key }) => key === socket.key);
    return line ? { ...line, fromSystemd: true } : socket;
  });
  const isAbsent = ({ scope, family, host }: ListenerSocket): boolean =>
    scope === "network" && family !== null && start.addresses?.includes(host) === false;
  model.listeners = uniqueBy([...handed, ...own], ({ key }) => key).map((socket) =>
    isAbsent(socket) ? { ...socket, addressMissing: true } : socket,
  );
}
