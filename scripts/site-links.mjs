// A typedoc plugin that puts the three main pages at the top of the sidebar, where the tree would hide them in folders.
import { JSX } from "typedoc";

const MAIN_PAGES = ["IO.File", "IO.Handle", "openText"];

export function load(app) {
  app.renderer.hooks.on("sidebar.begin", (context) => {
    const link = (name) => {
      const href = context.urlTo(context.page.project.getChildByName(name));
      return JSX.createElement("a", { href }, JSX.createElement("strong", null, name));
    };
    return JSX.createElement("nav", { class: "tsd-navigation", style: "margin-bottom: 1rem" }, ...MAIN_PAGES.map(link));
  });
}
