export interface LogoArt {
  /** The side of its square. */
  size: number
  paths: [fill: string, outline: string][]
}
