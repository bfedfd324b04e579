// A typedoc plugin for the links that typedoc does not make itself.
import { JSX } from "typedoc";

const MAIN_PAGES = [
  ["perlio", "openText"],
  ["perlio", "IO", "File"],
  ["perlio", "IO", "Handle"],
  ["perlio/promises", "AsyncFile"],
];

export function load(app) {
  // A comment in any entry point, an inherited one too, may name an export of the main one.
  app.converter.addUnknownSymbolResolver(({ symbolReference }, { project }) => {
    const path = symbolReference?.path?.map((step) => step.path);
    const target = path && project.getChildByName(["perlio", ...path]);
    return target && { target, caption: path.join(".") };
  });

  // The tree would hide the main pages in folders.
  app.renderer.hooks.on("sidebar.begin", (context) => {
    const link = (path) => {
      const href = context.urlTo(context.page.project.getChildByName(path));
      return JSX.createElement("a", { href }, JSX.createElement("strong", null, path.slice(1).join(".")));
    };
    return JSX.createElement("nav", { class: "tsd-navigation main-pages" }, ...MAIN_PAGES.map(link));
  });
}
