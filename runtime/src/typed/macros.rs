//! The part of a generated view that is the same for all.

/// Implements the traits of a view. `Grammar` is in the module `marker`, beside the caller's.
#[doc(hidden)]
#[macro_export]
macro_rules! __view {
    (struct $name:ident = $kind:path) => {
        $crate::__view!(@node $name, node {
            match node.kind() {
                $kind => Some(Self { node }),
                _ => None,
            }
        }, view { &view.node });
    };
    (enum $name:ident { $($node:ident = $node_kind:path,)* } { $($token:ident = $kind:path,)* }) => {
        $crate::__view!(@node $name, node {
            $crate::__view!(@match node.kind(), {
                $($node = $node_kind => Self::$node($node { node }),)*
                $($token = $kind => Self::$token(node),)*
            })
        }, view {
            match view {
                $(Self::$node($node { node }))|* $(| Self::$token(node))* => node,
            }
        });
    };
    (tokens $name:ident { $($token:ident = $kind:path,)* }) => {
        impl<'a> $name<'a> {
            #[inline]
            pub(super) fn of_token(token: $crate::Token<'a>) -> ::core::option::Option<Self> {
                $crate::__view!(@match token.kind(), { $($token = $kind => Self::$token(token),)* })
            }

            #[inline]
            fn wrap(node: $crate::Node<'a>) -> ::core::option::Option<Self> {
                Self::of_token(node.as_token()?)
            }
        }

        $crate::__view!(@handle $name, Token, view {
            match view {
                $(Self::$token(token))|* => token,
            }
        });
    };
    (traits $name:ident: $target:ident $(, $variant:ident)*) => {
        impl ::core::cmp::PartialEq for $name<'_> {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                $crate::__view!(@identity $target, self) == $crate::__view!(@identity $target, other)
            }
        }

        impl ::core::cmp::Eq for $name<'_> {}

        impl ::core::hash::Hash for $name<'_> {
            #[inline]
            fn hash<__H: ::core::hash::Hasher>(&self, state: &mut __H) {
                ::core::hash::Hash::hash(&$crate::__view!(@identity $target, self), state);
            }
        }

        impl<'a> ::core::convert::From<$name<'a>> for $crate::$target<'a> {
            #[inline]
            fn from(view: $name<'a>) -> Self {
                *view
            }
        }

        $(impl<'a> ::core::convert::From<$variant<'a>> for $name<'a> {
            #[inline]
            fn from(view: $variant<'a>) -> Self {
                Self::$variant(view)
            }
        })*
    };
    (@identity Node, $view:expr) => { **$view };
    (@identity Token, $view:expr) => { $crate::typed::support::identity(**$view) };
    // A match on the kind would be a jump that is often mispredicted. One on the variant's number
    // compiles to nothing.
    (@match $found:expr, { $($variant:ident = $kind:path => $view:expr,)* }) => {{
        #[derive(Clone, Copy)]
        enum __Variant { $($variant,)* }
        const KINDS: &[($crate::Kind, __Variant)] = &[$(($kind, __Variant::$variant),)*];
        static TABLE: [::core::option::Option<__Variant>; $crate::typed::support::bound(KINDS)] =
            $crate::typed::support::by_kind(KINDS);
        match TABLE.get($found.raw() as usize) {
            $(Some(Some(__Variant::$variant)) => Some($view),)*
            _ => None,
        }
    }};
    (@node $name:ident, $node:ident $wrap:block, $view:ident $deref:block) => {
        impl<'a> $crate::typed::View<'a> for $name<'a> {
            type Grammar = super::marker::Grammar;
            type With<'b> = $name<'b>;

            #[inline(always)]
            fn wrap($node: $crate::Node<'a>) -> ::core::option::Option<Self> $wrap
        }

        $crate::__view!(@handle $name, Node, $view $deref);
    };
    (@handle $name:ident, $target:ident, $view:ident $deref:block) => {
        impl<'a> ::core::ops::Deref for $name<'a> {
            type Target = $crate::$target<'a>;

            #[inline]
            fn deref(&self) -> &$crate::$target<'a> {
                let $view = self;
                $deref
            }
        }

        impl ::core::fmt::Debug for $name<'_> {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Debug::fmt(&**self, f)
            }
        }
    };
}
