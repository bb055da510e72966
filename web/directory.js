// Asks game directories, none of which is trusted to be quick or brief.

const ANSWER_LIMIT_MS = 5000;

/**
 * @param {string} url
 * @returns {Promise<Response>}
 */
function ask(url) {
  return fetch(url, { signal: AbortSignal.timeout(ANSWER_LIMIT_MS), credentials: "omit", cache: "no-store", redirect: "error" });
}

/**
 * @param {string} url
 * @param {number} maxBytes
 * @returns {Promise<Uint8Array>}
 */
export async function read(url, maxBytes) {
  const reader = (await ask(url)).body?.getReader();
  const body = new Uint8Array(maxBytes);
  let length = 0;
  for (let part = await reader?.read(); part?.done === false; part = await reader?.read()) {
    if (length + part.value.length > maxBytes) {
      await reader?.cancel();
      throw new Error("too long");
    }
    body.set(part.value, length);
    length += part.value.length;
  }
  return body.subarray(0, length);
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
