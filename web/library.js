// Keeps replays in IndexedDB, each as an item of JSON text and the pieces of its file.

/** @typedef {{ id: string, item: string, bytes: number, writer: string }} Shelf */
/** @typedef {{ offset: number, bytes: Uint8Array, item: string }} Piece */

/** A connection that has been cut may also never answer. */
const ANSWER_LIMIT_MS = 15_000;
const MAX_WAITING = 64;

/** @type {IDBDatabase | undefined} */
let database;
/** @type {Promise<unknown>} Settles when every turn so far has ended. */
let latest = Promise.resolve();
let waiting = 0;

/**
 * The end of each file that is not stored yet. After a failure it is tried again with the next piece,
 * and until then it can still be played and downloaded.
 * @type {Map<string, Piece[]>}
 */
const unsaved = new Map();

/**
 * Each file's write that has not begun yet. It will store all the pieces that have come by then,
 * since a busy page finishes fewer transactions a second than a match makes pieces.
 * @type {Map<string, Promise<boolean>>}
 */
const nextWrites = new Map();

/**
 * What is stored of the file that this tab last began or took over. Another tab may delete it while its match
 * goes on, and then it is written again from here.
 * @type {{ id: string, pieces: Uint8Array[] } | undefined}
 */
let ownCopy;

/** @param {Uint8Array[]} pieces */
function join(pieces) {
  const whole = new Uint8Array(pieces.reduce((bytes, piece) => bytes + piece.length, 0));
  pieces.reduce((offset, piece) => (whole.set(piece, offset), offset + piece.length), 0);
  return whole;
}

/**
 * One piece in place of several that follow each other, with the latest item.
 * @param {Piece[]} pieces
 * @returns {Piece | undefined}
 */
function merge(pieces) {
  const [first, last] = [pieces.at(0), pieces.at(-1)];
  return first && last && { offset: first.offset, bytes: join(pieces.map(({ bytes }) => bytes)), item: last.item };
}

/**
 * @param {IDBRequest} request
 * @returns {Promise<unknown>}
 */
function answer(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => {
      resolve(request.result);
    };
    request.onerror = () => {
      reject(request.error ?? new Error("the browser's storage failed"));
    };
  });
}

/** @returns {Promise<IDBDatabase>} */
async function open() {
  const request = indexedDB.open("iron-curtain", 1);
  request.onupgradeneeded = () => {
    request.result.createObjectStore("shelves", { keyPath: "id" });
    request.result.createObjectStore("pieces");
  };
  const opened = /** @type {IDBDatabase} */ (await answer(request));
  // A later release in another tab must be able to upgrade it.
  opened.onversionchange = opened.onclose = () => {
    opened.close();
    if (database === opened) database = undefined;
  };
  return opened;
}

/**
 * @template Result
 * @param {Promise<Result>} work
 * @returns {Promise<Result>}
 */
function withinLimit(work) {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(reject, ANSWER_LIMIT_MS, new Error("the browser's storage does not answer"));
    void work.then(resolve, reject).then(() => {
      clearTimeout(timer);
    });
  });
}

/**
 * @template Result
 * @typedef {(shelves: IDBObjectStore, pieces: IDBObjectStore) => Promise<Result>} Action
 */

/**
 * After any failure, the next attempt gets a new connection. A full quota shows only when a transaction commits.
 * @template Result
 * @param {IDBTransactionMode} mode
 * @param {Action<Result>} act
 * @returns {Promise<Result>}
 */
async function attempt(mode, act) {
  try {
    database ??= await withinLimit(open());
    const transaction = database.transaction(["shelves", "pieces"], mode);
    const committed = new Promise((resolve, reject) => {
      transaction.oncomplete = resolve;
      transaction.onabort = () => {
        reject(transaction.error ?? new Error("the browser's storage failed"));
      };
    });
    const acted = act(transaction.objectStore("shelves"), transaction.objectStore("pieces"));
    const [result] = await withinLimit(Promise.all([acted, committed]));
    return result;
  } catch (error) {
    database?.close();
    database = undefined;
    throw error;
  }
}

/**
 * iOS cuts the connection of a tab in the background, and sends no `close` event, so a failure gets a second attempt.
 * @template Result
 * @param {IDBTransactionMode} mode
 * @param {Action<Result>} act It may run twice.
 * @returns {Promise<Result>}
 */
const attemptTwice = (mode, act) => attempt(mode, act).catch(() => attempt(mode, act));

/**
 * Transactions run one at a time, so that a repeated one cannot undo a later one.
 * @template Result
 * @param {() => Promise<Result>} work
 * @returns {Promise<Result>}
 */
function inTurn(work) {
  waiting += 1;
  const result = latest.then(work);
  const finish = () => (waiting -= 1);
  latest = result.then(finish, finish);
  return result;
}

/**
 * @template Result
 * @param {IDBTransactionMode} mode
 * @param {Action<Result>} act It may run twice.
 * @returns {Promise<Result>}
 */
function transact(mode, act) {
  if (waiting >= MAX_WAITING) return Promise.reject(new Error("the browser's storage is too far behind"));
  return inTurn(() => attemptTwice(mode, act));
}

/** @param {string} id */
const piecesOf = (id, offset = 0) => IDBKeyRange.bound([id, offset], [id, Infinity]);

/**
 * @param {IDBObjectStore} shelves
 * @param {string} id
 */
const shelfOf = (shelves, id) => /** @type {Promise<Shelf | undefined>} */ (answer(shelves.get(id)));

/** @returns {Promise<string[]>} */
export function list() {
  return transact("readonly", async (shelves) => {
    const all = /** @type {Shelf[]} */ (await answer(shelves.getAll()));
    return all.map(({ item }) => item);
  });
}

/**
 * The file, which is empty if there is none. With a `writer`, only that one may add to it from now on.
 * @param {string} id
 * @param {string | undefined} writer
 * @returns {Promise<Uint8Array>}
 */
export async function load(id, writer) {
  const end = merge(unsaved.get(id) ?? []);
  if (end?.offset === 0) return end.bytes;
  const stored = await transact(writer === undefined ? "readonly" : "readwrite", async (shelves, pieces) => {
    const shelf = await shelfOf(shelves, id);
    if (shelf !== undefined && writer !== undefined) shelves.put({ ...shelf, writer });
    return join(/** @type {Uint8Array[]} */ (await answer(pieces.getAll(piecesOf(id)))));
  });
  if (writer !== undefined) ownCopy = { id, pieces: [stored] };
  if (end === undefined || stored.length < end.offset) return stored;
  return join([stored.subarray(0, end.offset), end.bytes]);
}

/**
 * Puts `piece` at `offset` of the file; at 0 it replaces the file. False if another writer has it.
 * @param {string} id
 * @param {string} item
 * @param {Uint8Array} piece
 * @param {number} offset
 * @param {string} writer
 * @returns {Promise<boolean>}
 */
export function save(id, item, piece, offset, writer) {
  const earlier = (unsaved.get(id) ?? []).filter((it) => it.offset < offset);
  unsaved.set(id, [...earlier, { offset, bytes: piece, item }]);
  const write = nextWrites.get(id) ?? inTurn(() => writeUnsaved(id, writer));
  nextWrites.set(id, write);
  return write;
}

/**
 * @param {string} id
 * @param {string} writer
 * @returns {Promise<boolean>}
 */
async function writeUnsaved(id, writer) {
  nextWrites.delete(id);
  const taken = new Set(unsaved.get(id));
  const end = merge([...taken]);
  // The file has been removed meanwhile.
  if (end === undefined) return true;
  const { offset, bytes, item } = end;
  const isSaved = await attemptTwice("readwrite", async (shelves, pieces) => {
    const shelf = await shelfOf(shelves, id);
    if (offset > 0 && shelf !== undefined && shelf.writer !== writer) return false;
    if ((shelf?.bytes ?? 0) < offset) {
      const beginning = join(ownCopy?.id === id ? ownCopy.pieces : []);
      if (beginning.length !== offset) throw new Error("an earlier piece is missing");
      pieces.delete(piecesOf(id));
      pieces.put(beginning, [id, 0]);
    }
    pieces.delete(piecesOf(id, offset));
    pieces.put(bytes, [id, offset]);
    shelves.put({ id, item, bytes: offset + bytes.length, writer });
    return true;
  });
  if (offset === 0) ownCopy = { id, pieces: [] };
  if (isSaved && ownCopy?.id === id) ownCopy.pieces.push(bytes);
  const rest = (unsaved.get(id) ?? []).filter((piece) => !taken.has(piece));
  if (rest.length > 0) unsaved.set(id, rest);
  else unsaved.delete(id);
  return isSaved;
}

/**
 * @param {string} id
 * @returns {Promise<unknown>}
 */
export function remove(id) {
  unsaved.delete(id);
  if (ownCopy?.id === id) ownCopy = undefined;
  return transact("readwrite", (shelves, pieces) => {
    pieces.delete(piecesOf(id));
    return answer(shelves.delete(id));
  });
}

/**
 * @param {string} name
 * @param {Uint8Array<ArrayBuffer>} file
 */
export function download(name, file) {
  const url = URL.createObjectURL(new Blob([file], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href: url, download: name }).click();
  setTimeout(() => {
    URL.revokeObjectURL(url);
  }, 60_000);
}
