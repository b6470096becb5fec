// Reloads the page once the server has another version of it.
const shown = `"${document.currentScript.dataset.tag}"`;
const page = location.pathname;

// A draft or a list of mistakes is shorter than the full page that follows it, so the reader's
// place is carried over until the reader moves.
let place = sessionStorage.getItem(page);
sessionStorage.removeItem(page);
history.scrollRestoration = place ? "manual" : "auto";
for (const move of ["wheel", "keydown", "pointerdown"]) {
  addEventListener(move, () => {
    place = null;
    history.scrollRestoration = "auto";
  });
}

async function watch() {
  try {
    const answer = await fetch(page, { method: "HEAD" });
    if (answer.headers.get("ETag") === shown) return setTimeout(watch, 200);
    const reached = scrollY + innerHeight < document.documentElement.scrollHeight - 2;
    sessionStorage.setItem(page, reached ? scrollY : (place ?? scrollY));
    location.reload();
  } catch {
    setTimeout(watch, 2000); // the server has stopped, and may come back
  }
}

addEventListener("load", async () => {
  await document.fonts.ready;
  if (place) scrollTo(0, place);
  watch();
});
