// Asks directories and other servers, none of which is trusted to be quick or brief.

const ANSWER_LIMIT_MS = 5000;

/**
 * @param {string} url
 * @returns {Promise<Response>}
 */
function ask(url) {
  return fetch(url, { signal: AbortSignal.timeout(ANSWER_LIMIT_MS), credentials: "omit", cache: "no-store", redirect: "error" });
}

/**
 * @param {Response} answer
 * @param {number} maxBytes
 * @returns {Promise<Uint8Array>}
 */
async function bodyOf(answer, maxBytes) {
  const [reader, parts] = [answer.body?.getReader(), /** @type {Uint8Array<ArrayBuffer>[]} */ ([])];
  let length = 0;
  for (let part = await reader?.read(); part?.done === false; part = await reader?.read()) {
    length += part.value.length;
    if (length > maxBytes) {
      await reader?.cancel();
      throw new Error("too long");
    }
    parts.push(part.value);
  }
  return new Uint8Array(await new Blob(parts).arrayBuffer());
}

/**
 * @param {string} url
 * @param {number} maxBytes
 * @returns {Promise<Uint8Array>}
 */
export async function read(url, maxBytes) {
  return bodyOf(await ask(url), maxBytes);
}

/**
 * A file that may take long, or else the status with which it was refused.
 * @param {string} url
 * @param {number} maxBytes
 * @returns {Promise<Uint8Array | number>}
 */
export async function readFile(url, maxBytes) {
  const answer = await fetch(url);
  return answer.ok ? bodyOf(answer, maxBytes) : answer.status;
}

/**
 * The quicker of two requests, since the first has to open the connection.
 * @param {string} url
 * @returns {Promise<number>}
 */
export async function pingMs(url) {
  const time = async () => {
    const started = performance.now();
    await (await ask(url)).body?.cancel();
    return performance.now() - started;
  };
  return Math.min(await time(), await time());
}
