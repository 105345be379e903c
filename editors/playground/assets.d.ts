// The bundler reads these files as text, or gathers them into one style sheet.

declare module "*.pi" {
  const text: string;
  export default text;
}

declare module "*.md" {
  const text: string;
  export default text;
}

declare module "*.css";
