// Operations with the same terms share a Limit.

import { settingChanges } from "../../access/diff/diff.js";
import { ANY_OPERATION } from "../../config/catalog/operations/operations.js";
import { neighboursOf } from "../../config/catalog/operations/stock-limits.js";
import type { Model, Section } from "../../config/model/model.js";
import { MOST_OPERATIONS } from "../../config/model/read/policy-block.js";
import { bodyOf, type Outline, removeBlock, retag } from "../../edit/blocks/block-edits.js";
import type { Draft } from "../../edit/draft.js";
import type { TextEdit } from "../../util/edit.js";
import { unlessRefused } from "../../util/error.js";
import { asciiLower } from "../../util/words.js";

/** A Limit with no Order has this one. */
export function isUsualOrder(line: Outline["body"][number]): boolean {
  return typeof line === "string" && /^Order\s+deny,\s*allow$/i.test(line);
}

function gistOf(body: Outline["body"]): string {
  const lines = body.filter((line) => !isUsualOrder(line)).map((line) => String(line).replace(/^\S+/, asciiLower));
  return lines
    .map((line) => line.replace(/\s+/g, " "))
    .sort()
    .join("\n");
}

function operationsListed({ targets }: Section): number[] {
  return targets.flatMap(({ code }) => code ?? []);
}

/** The Limit that has these lines already, and that the operations can join: one with their neighbours, if there is a choice. */
export function likeLimit(
  limits: readonly Section[],
  body: Outline["body"],
  operations: readonly number[],
): Section | undefined {
  const neighbours = operations.flatMap(neighboursOf);
  const closeness = (limit: Section): number =>
    operationsListed(limit).filter((code) => neighbours.includes(code)).length;
  const canJoin = (limit: Section): boolean => {
    const listed = operationsListed(limit);
    const hasRoom = listed.length + operations.length <= MOST_OPERATIONS;
    return listed.length > 0 && !listed.includes(ANY_OPERATION) && hasRoom;
  };
  const gist = gistOf(body);
  const asksAlike = ({ rules }: Section): boolean =>
    gist.includes("authtype ") === (rules?.setBy.authType !== undefined);
  const isLike = (limit: Section): boolean => asksAlike(limit) && gist === gistOf(bodyOf(limit));
  return limits
    .filter(isLike)
    .filter(canJoin)
    .sort((a, b) => closeness(b) - closeness(a))[0];
}

export function joining(draft: Draft, limit: Section, words: string): TextEdit[] {
  return retag(draft, limit, `${limit.open?.value} ${words}`);
}

/** Joins each Limit that the edits have made to one with the same lines. */
export function joinLikeLimits(original: Model, draft: Draft): Draft {
  const isLimit = ({ place }: Section): boolean => place === "policy-limit";
  const tagOf = ({ open, parent }: Section): string => `${parent?.open?.value} ${open?.value}`;
  const written = new Set(original.sections.filter(isLimit).map(tagOf));
  const hasComment = ({ open, close }: Section): boolean =>
    draft.document.lines.slice((open?.node.line ?? 1) - 2, close?.node.line).some(({ comment }) => comment);
  // A policy that the edits wrote out is the one that CUPS ships.
  const isNew = (limit: Section): boolean =>
    !written.has(tagOf(limit)) && original.policies.has(asciiLower(limit.parent?.open?.value ?? ""));
  for (const limit of draft.model.sections.filter((one) => isLimit(one) && isNew(one) && !hasComment(one)).reverse()) {
    const others = limit.parent?.sections.filter((other) => other !== limit) ?? [];
    const like = likeLimit(others, bodyOf(limit), operationsListed(limit));
    const edits =
      like && unlessRefused(() => [...joining(draft, like, limit.open?.value ?? ""), ...removeBlock(draft, limit)]);
    const joined = edits && draft.with(edits);
    if (joined && settingChanges([draft.model, joined.model]).length === 0) return joinLikeLimits(original, joined);
  }
  return draft;
}
