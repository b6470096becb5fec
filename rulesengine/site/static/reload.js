// Reloads the page once the server has another version of it.
const shown = `"${document.currentScript.dataset.tag}"`;

async function watch() {
  try {
    const answer = await fetch(location.pathname, { method: "HEAD" });
    if (answer.headers.get("ETag") !== shown) return location.reload();
    setTimeout(watch, 200);
  } catch {
    setTimeout(watch, 2000); // the server has stopped, and may come back
  }
}
watch();
