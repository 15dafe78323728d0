/// @file
/// Keeps structured bindings of a struct valid when it gains members. It is in namespace
/// `internal`, and may change in any release.

#pragma once

#include <tuple>

namespace saiga
{
  namespace internal
  {
    /// The base of a struct's `std::tuple_size`. A binding such as `auto [a, b] = object` then
    /// names these @p members, however many others the struct has.
    template <auto... members>
    struct Binds : std::integral_constant<std::size_t, sizeof...(members)>
    {
      /// The member with the number @p I of an @p object.
      template <std::size_t I, typename Object>
      static constexpr decltype(auto)
      member(Object &&object)
      {
        return (std::forward<Object>(object).*std::get<I>(std::tuple(members...)));
      }
    };

    /// The base of that struct's `std::tuple_element`.
    template <std::size_t I, typename Struct>
    struct BoundMember
    {
      /// The type of the member with the number @p I.
      using type = std::remove_reference_t<decltype(std::tuple_size<Struct>::template member<I>(
        std::declval<Struct>()))>;
    };
  } // namespace internal

  /// @cond
  template <std::size_t I, typename Object>
  constexpr auto
  get(Object &&object)
    -> decltype(std::tuple_size<std::decay_t<Object>>::template member<I>(std::declval<Object>()))
  {
    return std::tuple_size<std::decay_t<Object>>::template member<I>(std::forward<Object>(object));
  }

  /// @endcond
} // namespace saiga
