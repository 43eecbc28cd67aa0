/** The Schema of a relation that was created without one. It works as it is, and shows how to change it. */
export const STARTER_SCHEMA = `# The attributes of this relation: change them to suit. A name is followed by its options,
# then by "*" if it may repeat.
#
#   type string|integer|real|date|image|region    verbosename "Full name"    alias other_name
#   format "%.2f"    defaultvalue "text"    choices "this" "that"    required    unique    exclude
#
# Brackets make a group:
#
#   Contributor ( Name Role )*
#
# Records go in the file Stable, beside this one, with a blank line between them:
#
#   Title: Harbour at Dusk
#   Date: c. 1839
#   Subject: sea
#   Subject: boats
#   Image: pictures/harbour.jpg

Title
Creator
Date     type date
Subject  *
Notes
Image    type image
`;
