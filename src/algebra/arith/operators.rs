//! Operator boilerplate.

/// Given `&T op &T`, derives the three forms with an owned operand, and the assigning forms.
macro_rules! forward_operators {
    ($type:ty: $($operator:ident $method:ident $(/ $assign:ident $assign_method:ident)?),+) => {$(
        impl std::ops::$operator<$type> for $type {
            type Output = $type;
            #[inline]
            fn $method(self, other: $type) -> $type {
                std::ops::$operator::$method(&self, &other)
            }
        }
        impl std::ops::$operator<&$type> for $type {
            type Output = $type;
            #[inline]
            fn $method(self, other: &$type) -> $type {
                std::ops::$operator::$method(&self, other)
            }
        }
        impl std::ops::$operator<$type> for &$type {
            type Output = $type;
            #[inline]
            fn $method(self, other: $type) -> $type {
                std::ops::$operator::$method(self, &other)
            }
        }
        $(impl std::ops::$assign<&$type> for $type {
            #[inline]
            fn $assign_method(&mut self, other: &$type) {
                *self = std::ops::$operator::$method(&*self, other);
            }
        })?
    )+};
}

pub(crate) use forward_operators;
