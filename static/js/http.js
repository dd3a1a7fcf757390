// Requests to this site that carry the CSRF token and fail with the server's own message.

export class RequestError extends Error {
  /** `status` is 0 when the server could not be reached. */
  constructor(message, status, data = null) {
    super(message);
    this.status = status;
    this.data = data;
  }

  /** Whether the same request may succeed later. */
  get retryable() {
    return this.status === 0 || this.status === 429 || this.status >= 500;
  }
}

const TIMEOUT_MS = 20000;

/**
 * Send `json` or `body` (FormData, URLSearchParams) and return the reply, parsed if it is JSON.
 */
export async function request(
  url,
  { method = "POST", json, body, headers, keepalive, timeout = TIMEOUT_MS } = {},
) {
  const { csrfToken, offlineText, failedText } = document.body.dataset;
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), timeout);
  let response, data;
  try {
    response = await fetch(url, {
      method,
      keepalive,
      signal: abort.signal,
      body: json === undefined ? body : JSON.stringify(json),
      headers: {
        Accept: "application/json",
        "X-CSRFToken": csrfToken,
        ...(json === undefined ? {} : { "Content-Type": "application/json" }),
        ...headers,
      },
    });
    const isJson = response.headers.get("Content-Type")?.includes("json");
    data = isJson ? await response.json() : await response.text();
  } catch {
    throw new RequestError(offlineText, 0);
  } finally {
    clearTimeout(timer);
  }
  const reason = data?.errors?.[0]?.message;
  if (!response.ok) throw new RequestError(reason ?? failedText, response.status, data);
  return data;
}
