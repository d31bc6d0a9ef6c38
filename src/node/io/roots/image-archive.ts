import type { Header } from "tar-stream";
import { baseName } from "../../../config/catalog/file-names.js";
import { nameAndValue } from "../../../diagnose/machine/command.js";
import { MemoryRoot } from "../../../diagnose/machine/memory-root.js";
import { type ImageConfig, parentOf, type Root } from "../../../diagnose/machine/root.js";
import { isRecord } from "../../../util/arguments.js";
import { uniqueBy } from "../../../util/collections.js";
import { messageOf } from "../../../util/error.js";
import { truncate } from "../../../util/escape.js";
import { chunksOf, displayName, STDIN } from "../read-file.js";
import { ioError, tryQuietly } from "../system.js";
import { type Chunks, compressionOf, peekAt } from "./chunks.js";
import { FolderRoot, isLayoutFolder } from "./folder-root.js";
import { addEntry, applyLayer, collectBytes, type Layer, MemoryBudget, pathInImage, skip } from "./layer.js";
import { Budget, isTar, walkTar } from "./tar-walk.js";

const TRUNCATED = "it is truncated";
const MAX_INDEX_DEPTH = 4;
const LARGEST_MANIFEST = 4 * 1024 * 1024;

/** Where docker save and OCI archives keep their layers and manifests. */
const LAYER_OR_MANIFEST = /^\/(?:blobs\/\w+\/\w+|[^/]+\/layer\.tar|[^/]+\.(?:json|tar|tar\.gz|tgz))$/;

/** The members of an archive. Its manifest may come last, so each layer is read as it passes. */
class ArchiveParts {
  /**
   * The members as plain files, for an archive that turns out to have no manifest, as one from docker export has none.
   */
  readonly plain: Layer = [];
  private readonly layers = new Map<string, Layer | Error>();
  private readonly texts = new Map<string, string>();
  private readonly sizes = new Map<string, number>();
  private readonly links = new Map<string, string>();
  private readonly memoryBudget = new MemoryBudget();

  constructor(private readonly budget: Budget) {}

  async add(header: Header, content: Chunks): Promise<void> {
    const path = pathInImage(header.name);
    // A layer that an image has twice is a link the second time.
    if (LAYER_OR_MANIFEST.test(path) && header.linkname)
      this.links.set(
        path,
        pathInImage(header.type === "link" ? header.linkname : `${parentOf(path)}/${header.linkname}`),
      );
    if (!LAYER_OR_MANIFEST.test(path) || header.type !== "file")
      return addEntry(this.plain, header, content, this.memoryBudget);
    this.sizes.set(path, header.size ?? 0);
    const { head, chunks } = await peekAt(content);
    const isText = /^\s*[[{]/.test(head.toString("latin1")) && !isTar(head) && (header.size ?? 0) <= LARGEST_MANIFEST;
    if (isText) {
      this.memoryBudget.spend(header.size ?? 0);
      this.texts.set(path, (await collectBytes(chunks)).toString());
      return;
    }
    const compression = compressionOf(head);
    if (head.length > 0 && !isTar(head) && compression !== "gzip" && compression !== "zstd") {
      const why = compression
        ? `is packed with ${compression}. Save the image with gzip, or use docker export`
        : "is no tar";
      this.layers.set(path, new Error(`its layer ${truncate(baseName(path))} ${why}`));
      await skip(chunks);
      return;
    }
    const layer: Layer = [];
    this.layers.set(path, layer);
    if (head.length > 0)
      await walkTar(chunks, this.budget, (inner, bytes) => addEntry(layer, inner, bytes, this.memoryBudget));
  }

  json(name: unknown): unknown {
    return tryQuietly(() => JSON.parse(this.texts.get(pathInImage(String(name))) ?? ""));
  }

  /**
   * Throws if a layer's size is not the one in its manifest. A layer that was cut off between two files is still a
   * valid tar.
   */
  checkSize(descriptor: unknown): void {
    const name = blobOf(descriptor);
    const stated = field(descriptor, "size");
    const found = this.sizes.get(pathInImage(name));
    if (typeof stated === "number" && found !== undefined && stated !== found)
      throw new Error(
        `its layer ${truncate(baseName(name))} has ${found} bytes, and its manifest says ${stated}. Save it again`,
      );
  }

  layer(name: unknown): Layer {
    const path = pathInImage(String(name));
    const layer =
      this.layers.get(this.links.get(path) ?? path) ?? new Error(`it lacks its layer ${truncate(String(name))}`);
    if (layer instanceof Error) throw layer;
    return layer;
  }
}

function field(value: unknown, key: string): unknown {
  return isRecord(value) ? value[key] : undefined;
}

function listIn(value: unknown, key: string): unknown[] {
  const list = field(value, key);
  return Array.isArray(list) ? list : [];
}

function blobOf(descriptor: unknown): string {
  return `blobs/${String(field(descriptor, "digest")).replace(":", "/")}`;
}

interface Image {
  layers: unknown[];
  config: unknown;
}

/**
 * The images of an OCI index. An index may also name platforms that were not saved, and attestations; both are skipped.
 */
function ociImages(parts: ArchiveParts, index: unknown, depth = 0): Image[] {
  return listIn(index, "manifests").flatMap((descriptor) => {
    const manifest = parts.json(blobOf(descriptor));
    if (depth > MAX_INDEX_DEPTH || field(field(descriptor, "platform"), "os") === "unknown") return [];
    for (const layer of listIn(manifest, "layers")) parts.checkSize(layer);
    const layers = listIn(manifest, "layers").map(blobOf);
    return layers.length > 0
      ? [{ layers, config: parts.json(blobOf(field(manifest, "config"))) }]
      : ociImages(parts, manifest, depth + 1);
  });
}

function imagesIn(parts: ArchiveParts): Image[] {
  const saved = parts.json("manifest.json");
  const images = (Array.isArray(saved) ? saved : []).filter((one) => listIn(one, "Layers").length > 0);
  // A new docker save has both kinds of manifest, and only OCI's has sizes.
  const described = ociImages(parts, parts.json("index.json"));
  return images.length > 0
    ? images.map((one) => ({ layers: listIn(one, "Layers"), config: parts.json(field(one, "Config")) }))
    : described;
}

function platformOf({ config }: Image): string {
  return ["os", "architecture", "variant"].flatMap((key) => field(config, key) ?? []).join("/");
}

/**
 * Sorts the platforms of one image, with this computer's first. Throws if two have one platform, since those are
 * different images.
 */
function byPlatform(all: readonly Image[]): Image[] {
  const images = uniqueBy(all, ({ layers }) => layers.join());
  if (uniqueBy(images, platformOf).length < images.length)
    throw new Error(`it holds ${images.length} images. Save one at a time`);
  const isOwn = ({ config }: Image): boolean => field(config, "architecture") === process.arch.replace("x64", "amd64");
  return [...images.filter(isOwn), ...images.filter((image) => !isOwn(image))];
}

function imageConfigOf(images: readonly Image[]): ImageConfig {
  const settings = field(images[0]?.config, "config");
  return {
    command: [...listIn(settings, "Entrypoint"), ...listIn(settings, "Cmd")].map(String),
    environment: new Map(listIn(settings, "Env").map((text) => nameAndValue(String(text)))),
    workingFolder: String(field(settings, "WorkingDir") || "/"),
    user: String(field(settings, "User") ?? ""),
    platforms: images.length > 1 ? images.map(platformOf) : [],
  };
}

async function addLayoutFolder(parts: ArchiveParts, folder: string): Promise<void> {
  const files = new FolderRoot(folder);
  const inside = (path: string): string[] => (files.list(path) ?? []).map((name) => `${path}/${name}`);
  for (const name of ["/index.json", ...inside("/blobs").flatMap(inside)])
    await parts.add({ name, type: "file", size: files.stat(name)?.size ?? 0 } as Header, chunksOf(files.locate(name)));
}

async function readInto(root: MemoryRoot, path: string): Promise<void> {
  const budget = new Budget();
  const parts = new ArchiveParts(budget);
  if (isLayoutFolder(path)) await addLayoutFolder(parts, path);
  else if (!(await walkTar(chunksOf(path), budget, (header, content) => parts.add(header, content))))
    throw new Error(TRUNCATED);
  const images = byPlatform(imagesIn(parts));
  const [image] = images;
  if (!image && parts.plain.every(({ file }) => file.isFolder)) throw new Error("it holds no files, and no image");
  for (const layer of image?.layers.map((name) => parts.layer(name)) ?? [parts.plain]) applyLayer(root, layer);
  if (image) root.imageConfig = imageConfigOf(images);
}

/** Reads an archive from docker save, an OCI tool or docker export into memory. Nothing is unpacked to the disk. */
export async function readImage(path: string): Promise<Root> {
  const root = new MemoryRoot(path === STDIN ? "<image>" : path);
  try {
    await readInto(root, path);
    return root;
  } catch (error) {
    const isTruncated = /unexpected (?:end of (?:data|file)|EOF)/i.test(messageOf(error));
    throw ioError("use as the root", displayName(path), isTruncated ? new Error(TRUNCATED) : error);
  }
}
