//! The `<tileset>` elements of a map.

use std::io::{self, Write};

use super::{TmxMap, TmxTileset};
use crate::tileset::{Atlas, Properties, Property, color};

impl TmxMap<'_> {
    pub(super) fn write_tileset(
        &self,
        file: &mut impl Write,
        tileset: &TmxTileset,
        atlas: &Atlas,
        first_id: u32,
    ) -> io::Result<()> {
        let name = escaped(&atlas.path.file_stem().unwrap_or_default().to_string_lossy());
        let key = atlas
            .transparent
            .map(|[red, green, blue]| color::to_text([red, green, blue, 255]));
        let image = format!(
            r#"<image source="{}"{} width="{}" height="{}"/>"#,
            escaped(&atlas.path.to_string_lossy().replace('\\', "/")),
            key.map_or(String::new(), |key| format!(r#" trans="{}""#, &key[1..])),
            atlas.image.width(),
            atlas.image.height(),
        );
        let (width, height) = atlas.tile_size;
        write!(
            file,
            r#" <tileset firstgid="{first_id}" name="{name}" tilewidth="{width}" tileheight="{height}" "#
        )?;
        // Tiled has one margin for both axes. With two, each tile names its part of the image.
        let is_grid = atlas.margin.0 == atlas.margin.1;
        if is_grid {
            let (spacing, margin, count, columns) =
                (atlas.spacing, atlas.margin.0, atlas.count(), atlas.grid().0);
            writeln!(
                file,
                r#"spacing="{spacing}" margin="{margin}" tilecount="{count}" columns="{columns}">"#
            )?;
            writeln!(file, "  {image}")?;
        } else {
            writeln!(file, r#"tilecount="{}" columns="0">"#, tileset.tiles.len())?;
        }
        for (&index, (tile, look)) in &tileset.tiles {
            let class = tile.class().map_or(String::new(), |class| {
                format!(r#" type="{}""#, escaped(class))
            });
            let (x, y) = atlas.corner(index);
            if is_grid {
                writeln!(file, r#"  <tile id="{index}"{class}>"#)?
            } else {
                writeln!(
                    file,
                    r#"  <tile id="{index}"{class} x="{x}" y="{y}" width="{width}" height="{height}">{image}"#
                )?
            }
            let mut properties = tile.properties.clone();
            properties
                .entry("name".into())
                .or_insert(Property::Text(tile.name().into()));
            writeln!(file, "   {}", properties_xml(&properties))?;
            let frames = self.art.frames(look);
            if look.frames > 1
                && is_grid
                && frames
                    .clone()
                    .all(|frame| Some(frame.atlas) == tileset.atlas)
            {
                let duration = (1000.0 / look.fps).round();
                let frames = frames.map(|frame| {
                    format!(r#"<frame tileid="{}" duration="{duration}"/>"#, frame.index)
                });
                writeln!(
                    file,
                    "   <animation>{}</animation>",
                    String::from_iter(frames)
                )?;
            }
            writeln!(file, "  </tile>")?;
        }
        writeln!(file, " </tileset>")
    }
}

fn properties_xml(properties: &Properties) -> String {
    let property = |(name, value): (&String, &Property)| {
        let name = escaped(name);
        let (kind, value) = match value {
            Property::Bool(value) => ("bool", value.to_string()),
            Property::Int(value) => ("int", value.to_string()),
            Property::Float(value) => ("float", value.to_string()),
            Property::Text(value) => ("string", escaped(value)),
            Property::Map(members) => {
                return format!(
                    r#"<property name="{name}" type="class">{}</property>"#,
                    properties_xml(members)
                );
            }
        };
        format!(r#"<property name="{name}" type="{kind}" value="{value}"/>"#)
    };
    format!(
        "<properties>{}</properties>",
        String::from_iter(properties.iter().map(property))
    )
}

fn escaped(text: &str) -> String {
    let escape = |char: char| match char {
        '&' | '<' | '>' | '"' | '\t' | '\n' | '\r' => format!("&#{};", u32::from(char)),
        // XML has no way to write these.
        '\0'..' ' | '\u{fffe}' | '\u{ffff}' => '\u{fffd}'.into(),
        _ => char.into(),
    };
    text.chars().map(escape).collect()
}
