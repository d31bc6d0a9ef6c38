import { loadModel } from "../../../config/model/load/load.js";
import { READ_OPTION_TYPES, type ReadOptions } from "../../../config/model/load/read-options.js";
import type { Machine, QueueFiles } from "../../../config/model/model.js";
import { queuesIn } from "../../../config/model/queues.js";
import { type OptionTypes, SOURCE_TYPE, STRING_ARRAY_TYPE, STRING_TYPE } from "../../../util/arguments.js";
import { badOption } from "../../../util/error.js";
import type { Source } from "../../../util/source.js";
import { type Server, serverOf } from "./server.js";

export type AccessOptions = ReadOptions & Machine & QueueFiles;

export const ACCESS_OPTION_TYPES: OptionTypes<AccessOptions> = {
  ...READ_OPTION_TYPES,
  interfaces: STRING_ARRAY_TYPE,
  systemGroups: STRING_ARRAY_TYPE,
  serverName: STRING_TYPE,
  printers: SOURCE_TYPE,
  classes: SOURCE_TYPE,
};

/** Reads a cupsd.conf for a question about access. Throws for a template, and for queues that cannot be read. */
export function loadServer(source: Source, options: AccessOptions): Server {
  const model = loadModel(source, options);
  if (model.documents[0].template) throw badOption("Access cannot be checked in a template. Render it first.");
  // This call is only here to throw if printers.conf cannot be read. serverOf would take the queues as unknown.
  queuesIn(options, model.release);
  return serverOf(model);
}
