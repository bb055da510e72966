// Keeps replays in IndexedDB, each as an item of JSON text and the pieces of its file.

/** @typedef {{ id: string, item: string, bytes: number, writer: string }} Shelf */

/** A connection that has been cut may also never answer. */
const ANSWER_LIMIT_MS = 15_000;
const MAX_WAITING = 64;

/** @type {IDBDatabase | undefined} */
let database;
/** @type {Promise<unknown>} Settles when every transaction so far has ended. */
let latest = Promise.resolve();
let waiting = 0;

/**
 * The end of each file that is not stored yet. After a failure it is tried again with the next piece,
 * and until then it can still be played and downloaded.
 * @type {Map<string, { offset: number, bytes: Uint8Array }>}
 */
const unsaved = new Map();

/** @param {Uint8Array[]} pieces */
function join(pieces) {
  const whole = new Uint8Array(pieces.reduce((bytes, piece) => bytes + piece.length, 0));
  pieces.reduce((offset, piece) => (whole.set(piece, offset), offset + piece.length), 0);
  return whole;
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
 * Transactions run one at a time, so that a repeated one cannot undo a later one.
 * @template Result
 * @param {IDBTransactionMode} mode
 * @param {Action<Result>} act It may run twice.
 * @returns {Promise<Result>}
 */
function transact(mode, act) {
  if (waiting >= MAX_WAITING) return Promise.reject(new Error("the browser's storage is too far behind"));
  waiting += 1;
  const result = latest.then(() => attempt(mode, act).catch(() => attempt(mode, act)));
  const finish = () => (waiting -= 1);
  latest = result.then(finish, finish);
  return result;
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
  const end = unsaved.get(id);
  if (end?.offset === 0) return end.bytes;
  const stored = await transact(writer === undefined ? "readonly" : "readwrite", async (shelves, pieces) => {
    const shelf = await shelfOf(shelves, id);
    if (shelf !== undefined && writer !== undefined) shelves.put({ ...shelf, writer });
    return join(/** @type {Uint8Array[]} */ (await answer(pieces.getAll(piecesOf(id)))));
  });
  return end === undefined ? stored : join([stored.subarray(0, end.offset), end.bytes]);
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
export async function save(id, item, piece, offset, writer) {
  const before = unsaved.get(id);
  const end = before !== undefined && before.offset < offset ? { ...before, bytes: join([before.bytes, piece]) } : { offset, bytes: piece };
  unsaved.set(id, end);
  const isSaved = await transact("readwrite", async (shelves, pieces) => {
    const shelf = await shelfOf(shelves, id);
    if (offset > 0 && shelf !== undefined && shelf.writer !== writer) return false;
    if ((shelf?.bytes ?? 0) < end.offset) throw new Error("an earlier piece is missing");
    pieces.delete(piecesOf(id, end.offset));
    pieces.put(end.bytes, [id, end.offset]);
    shelves.put({ id, item, bytes: offset + piece.length, writer });
    return true;
  });
  if (unsaved.get(id) === end) unsaved.delete(id);
  return isSaved;
}

/**
 * @param {string} id
 * @returns {Promise<unknown>}
 */
export function remove(id) {
  unsaved.delete(id);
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
