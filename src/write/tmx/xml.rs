//! Small pieces of Tiled's XML: images, custom properties and escaped text.

use std::io::Cursor;

use base64::{Engine, engine::general_purpose::STANDARD};
use image::ImageFormat;

use crate::tileset::{Atlas, Properties, Property};

/// The `<image>` element of an atlas, whose path must be that from the map's folder. An image
/// that was embedded is embedded again.
pub(super) fn image_element(atlas: &Atlas) -> String {
    let color_key = match atlas.transparent {
        Some([red, green, blue]) => format!(r#" trans="{red:02x}{green:02x}{blue:02x}""#),
        None => String::new(),
    };
    let (width, height) = atlas.image.dimensions();
    let attributes = format!(r#"{color_key} width="{width}" height="{height}""#);
    if atlas.is_embedded() {
        let mut png = Cursor::new(Vec::new());
        // Writing to memory fails only for an image without pixels, and no atlas is that.
        let _ = atlas.image.write_to(&mut png, ImageFormat::Png);
        let data = STANDARD.encode(png.get_ref());
        return format!(
            r#"<image format="png"{attributes}><data encoding="base64">{data}</data></image>"#
        );
    }
    let source = escaped(&atlas.path.to_string_lossy().replace('\\', "/"));
    format!(r#"<image source="{source}"{attributes}/>"#)
}

pub(super) fn properties_element(properties: &Properties) -> String {
    let mut content = String::new();
    for (name, value) in properties {
        let name_attribute = format!(r#" name="{}""#, escaped(name));
        content += &value_element("property", &name_attribute, value);
    }
    format!("<properties>{content}</properties>")
}

/// An element that holds a value: a `<property>`, or an `<item>` of a list. `attributes` go before
/// those of the value, and must begin with a space unless they are empty.
fn value_element(tag: &str, attributes: &str, value: &Property) -> String {
    let plain = |kind: &str, value: String| {
        format!(r#"<{tag}{attributes} type="{kind}" value="{value}"/>"#)
    };
    let nested = |kind: &str, content: String| {
        format!(r#"<{tag}{attributes} type="{kind}">{content}</{tag}>"#)
    };
    match value {
        Property::Bool(value) => plain("bool", value.to_string()),
        Property::Int(value) => plain(type_that_holds(*value), value.to_string()),
        Property::Float(value) => plain("float", value.to_string()),
        Property::Text(value) => plain("string", escaped(value)),
        Property::Map(members) => nested("class", properties_element(members)),
        Property::Object(id) => plain("object", id.number.to_string()),
        Property::Point([x, y]) => {
            let members = [("x", x), ("y", y)]
                .map(|(name, &number)| (name.into(), Property::Float(rounded(number))));
            nested("class", properties_element(&members.into()))
        }
        Property::List(items) => {
            let items = items.iter().map(|item| value_element("item", "", item));
            nested("list", items.collect())
        }
    }
}

/// The type in which Tiled keeps a whole number exactly. Its `int` has 32 bits, and its `float` is
/// exact up to 53.
fn type_that_holds(number: i64) -> &'static str {
    if i32::try_from(number).is_ok() {
        "int"
    } else if number.unsigned_abs() <= 1 << 53 {
        "float"
    } else {
        "string"
    }
}

/// Text as it must be written in an attribute between double quotes.
pub(super) fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for char in text.chars() {
        match char {
            // A parser would turn a bare tab or line break into a space.
            '&' | '<' | '>' | '"' | '\t' | '\n' | '\r' => {
                escaped += &format!("&#{};", u32::from(char));
            }
            // XML has no way to write these.
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(char),
        }
    }
    escaped
}

/// Takes away what converting between cells and pixels has added to a number.
pub(super) fn rounded(number: f32) -> f64 {
    (f64::from(number) * 256.0).round() / 256.0 + 0.0
}
