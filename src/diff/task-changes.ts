import { listenerFor } from "../access/listeners.js";
import type { AccessRequest } from "../access/request.js";
import type { Server } from "../access/server.js";
import { queueNameOf } from "../access/server.js";
import type { TaskName } from "../catalog/tasks.js";
import { TASK_NAMES, TASKS } from "../catalog/tasks.js";
import { allIndexes, audienceOf, LOCAL_AUDIENCE, LOCAL_ROW } from "../survey/audiences.js";
import type { ClientClass } from "../survey/client-classes.js";
import { labelsOf, networkClientClasses } from "../survey/client-classes.js";
import { networksBearingOn } from "../survey/queue-blocks.js";
import { Survey } from "../survey/survey.js";
import { signatureOf } from "../survey/terms-signature.js";
import { usualPermission } from "../survey/usual-way.js";
import { namedQueuePaths } from "../survey/ways-in.js";
import { groupBy, unique } from "../text/collections.js";
import { clip, listOf, sentenceCase } from "../text/words.js";
import { networkKey } from "../values/address.js";
import type { Direction } from "./comparison.js";
import type { Pair } from "./pair.js";
import { mapPair } from "./pair.js";
import type { Shift } from "./task-shifts.js";
import { shiftsBetween } from "./task-shifts.js";

/** What some clients can now do, or no longer can. */
export interface TaskChange {
  direction: Direction;
  /** The clients, such as "the local network" or "10.0.0.0/8". */
  from: string[];
  tasks: TaskName[];
  /** The same as a sentence. */
  message: string;
  /** A request that passes in one of the files only. */
  example: AccessRequest;
}

interface Found extends Shift {
  task: TaskName;
  phrase: string;
  /** Undefined for this machine. */
  clients: ClientClass | undefined;
}

function hasListener(surveys: Pair<Survey>, { client }: ClientClass): boolean {
  return surveys.some(({ server }) => listenerFor(server, client, true));
}

/** `unchanged` collects the kinds of client for whom nothing shifts, so that their twins need not be asked. */
function shiftsOf(surveys: Pair<Survey>, clients: ClientClass | undefined, unchanged: Set<string>): Found[] {
  const who = clients ? audienceOf(clients) : LOCAL_AUDIENCE;
  const kinds = mapPair(surveys, (survey) => survey.kindOf(who));
  if (unchanged.has(kinds.join())) return [];
  const found = TASK_NAMES.flatMap((task) => {
    const shifts = shiftsBetween(
      task,
      mapPair(surveys, (survey) => survey.standing(task, who)),
    );
    return shifts.map((shift) => ({ ...shift, task, phrase: TASKS[task].phrase, clients }));
  });
  if (found.length === 0 && !kinds.includes(undefined)) unchanged.add(kinds.join());
  return found;
}

/** A queue's own Location holds for lp alone, so it changes who can print there and leaves the task as a whole. */
function queueShifts(surveys: Pair<Survey>, classes: readonly ClientClass[], told: readonly Found[]): Found[] {
  const servers = mapPair(surveys, ({ server }) => server);
  const printing = new Set(told.filter(({ task }) => task === "print").map(({ clients }) => clients));
  const differs = (path: string): boolean => {
    const [old, next] = mapPair(servers, (server) => signatureOf(server, server.locations.forRequest(path, "POST")));
    return old !== next;
  };
  const paths = unique(servers.flatMap(namedQueuePaths)).filter(differs);
  return paths.slice(0, MOST_QUEUES).flatMap((path) => {
    const relevant = new Set(servers.flatMap((server) => networksBearingOn(server, path)).map(networkKey));
    const unchanged = new Set<string>();
    return classes.flatMap((clients) => {
      const { local, address, via, name } = clients.client;
      const kind = `${local} ${address?.family} ${via} ${name} ${clients.networks.map(networkKey).filter((key) => relevant.has(key))}`;
      if (printing.has(clients) || unchanged.has(kind)) return [];
      const usual = mapPair(servers, (server) => usualPermission(server, "print", { path }, [clients.client]));
      const phrase = `print to ${clip(queueNameOf({ method: "POST", path }) ?? path)}`;
      const shifts = shiftsBetween(
        "print",
        mapPair(usual, (one) => ({ usual: one, any: one })),
      );
      if (shifts.length === 0) unchanged.add(kind);
      return shifts.map((shift): Found => ({ ...shift, task: "print", phrase, clients }));
    });
  });
}

/** "Any address can no longer" would not be English. */
const LOSERS: Readonly<Record<string, string>> = {
  "any network address": "the network",
  "any other network address": "the rest of the network",
  "any IPv4 address": "the IPv4 network",
  "any IPv6 address": "the IPv6 network",
};

/** Past this many, the requests tell of the rest. */
const MOST_QUEUES = 5;

function subjectOf(group: readonly Found[], all: readonly ClientClass[]): string[] {
  const classes = group.flatMap(({ clients }) => clients ?? []);
  const labels = classes.length > 0 ? labelsOf(classes, all) : [];
  const outsiders = classes.filter(({ narrowness }) => narrowness === 0);
  const isRest = outsiders.length === all.filter(({ narrowness }) => narrowness === 0).length && outsiders.length > 0;
  const network = isRest && !labels.includes("any network address") ? ["any other network address"] : labels;
  return [...(group.some(({ clients }) => !clients) ? [LOCAL_ROW] : []), ...network];
}

/** Who can now do what, and who no longer can. Gains come first. */
export function taskChanges(servers: Pair<Server>): TaskChange[] {
  const surveys = mapPair(servers, (server) => new Survey(server));
  const classes = networkClientClasses(servers.flatMap(allIndexes)).filter((one) => hasListener(surveys, one));
  const unchanged = new Set<string>();
  const whole = [undefined, ...classes].flatMap((clients) => shiftsOf(surveys, clients, unchanged));
  const found = [...whole, ...queueShifts(surveys, classes, whole)];
  const wordingOf = ({ direction, before, after }: Found): string => [direction, before, after].join("\0");
  const byTask = [...groupBy(found, (one) => `${wordingOf(one)}\0${one.phrase}`).values()].map((group) => ({
    ...group[0],
    from: subjectOf(group, classes),
  }));
  const sentences = [...groupBy(byTask, (one) => `${wordingOf(one)}\0${one.from}`).values()].map(
    (group): TaskChange => {
      const [{ direction, from, before, after, example }] = group;
      const named = direction === "lost" ? from.map((who) => LOSERS[who] ?? who) : from;
      const subject = listOf(named, "and", 4).replace(/^(?:the|this|any|other) /, sentenceCase);
      const phrases = listOf(
        group.map(({ phrase }) => phrase),
        before.includes("no longer") ? "or" : "and",
      );
      const verb = from.length > 1 ? before.replace("needs", "need") : before;
      const tasks = unique(group.map(({ task }) => task));
      return { direction, from, tasks, message: `${subject} ${verb} ${phrases}${after}.`, example };
    },
  );
  return [...sentences].sort((a, b) => Number(a.direction === "lost") - Number(b.direction === "lost"));
}
